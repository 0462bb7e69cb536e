# The development build, run through cmake-js: the addon, and the programs that tests and benchmarks
# need. binding.gyp builds what ships. Both take their sources from native/sources.txt.
cmake_minimum_required(VERSION 3.20)
project(vkpresent C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(SANITIZE "" CACHE STRING "A value for -fsanitize=, such as address,undefined")

# With paths relative to the checkout, one clone's objects serve every other.
find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${CMAKE_SOURCE_DIR} CCACHE_NOHASHDIR=1 ${CCACHE})
endif()

# Vulkan structs are filled in with designated initializers that leave the rest zero on purpose.
add_compile_options(-Wall -Wextra -Werror -Wno-missing-field-initializers -g1)
# As what ships. Fused multiplies would make a picture's bytes depend on the processor.
add_compile_options(-O2 -ffp-contract=off)
if(SANITIZE)
  add_compile_options(-O1 -fsanitize=${SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # Node exports parts of the C++ library, whose atomics a sanitizer would not see if they replaced ours.
  add_link_options(-fsanitize=${SANITIZE} -Wl,-Bsymbolic-functions)
endif()

set(GENERATED ${CMAKE_BINARY_DIR}/generated)
execute_process(COMMAND sh ${CMAKE_SOURCE_DIR}/native/generate-protocols.sh ${GENERATED} COMMAND_ERROR_IS_FATAL ANY)

# Headers take longer to compile than our code does, so a target's sources are joined into one unit.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

function(add_addon name)
  add_library(${name} MODULE ${ARGN})
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".node")
  target_include_directories(${name} SYSTEM PRIVATE ${CMAKE_JS_INC} ${GENERATED})
  target_compile_definitions(${name} PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
  # A thread that is stuck in a driver may outlive the worker that loaded the addon.
  target_link_options(${name} PRIVATE -Wl,-z,nodelete)
endfunction()

file(STRINGS native/sources.txt SOURCES)
file(STRINGS native/sources-linux.txt LINUX_SOURCES)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
  native/sources.txt native/sources-linux.txt native/layer/sources.txt native/generate-protocols.sh)
add_addon(vkpresent ${SOURCES} ${LINUX_SOURCES} ${GENERATED}/wayland-protocols.c)
# But the addon has three, so that two cores share it and a change recompiles only a part.
set_target_properties(vkpresent PROPERTIES UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS SOURCES LINUX_SOURCES)
  string(REGEX MATCH "^native/(binding|window)/" matched ${source})
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP "part_${CMAKE_MATCH_1}")
endforeach()
target_include_directories(vkpresent PRIVATE native)
# The Vulkan loader finds the tap by this name. node-gyp sets the same.
target_link_options(vkpresent PRIVATE -Wl,-soname,vkpresent.node)
target_link_libraries(vkpresent PRIVATE ${CMAKE_DL_LIBS})

file(STRINGS native/layer/sources.txt LAYER_SOURCES)
add_library(vkpresent_layer MODULE EXCLUDE_FROM_ALL ${LAYER_SOURCES} ${GENERATED}/wayland-protocols.c)
set_target_properties(vkpresent_layer PROPERTIES PREFIX "" C_VISIBILITY_PRESET hidden)
target_include_directories(vkpresent_layer SYSTEM PRIVATE ${GENERATED})
target_include_directories(vkpresent_layer PRIVATE native)
# Its threads may outlive the instance that loaded it.
target_link_options(vkpresent_layer PRIVATE -Wl,-z,nodelete -Wl,-z,defs)

add_library(test_layer MODULE EXCLUDE_FROM_ALL
  test/rigs/layer/barrier.cc test/rigs/layer/capabilities.cc test/rigs/layer/control.cc test/rigs/layer/dispatch.cc test/rigs/layer/swapchain.cc
  test/rigs/layer/timing.cc
  native/core/platform_posix.cc)
target_include_directories(test_layer PRIVATE native)
target_compile_options(test_layer PRIVATE -O1)
# Its rules and records must outlive the instances that load it.
target_link_options(test_layer PRIVATE -Wl,-z,nodelete)
set_target_properties(test_layer PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/layer)
configure_file(test/rigs/layer/manifest.json layer/manifest.json COPYONLY)

add_library(kms MODULE EXCLUDE_FROM_ALL
  test/rigs/kms/node.cc test/rigs/kms/model_node.cc test/rigs/kms/card.cc test/rigs/kms/flips.cc test/rigs/kms/queries.cc)
add_library(kernel_card MODULE EXCLUDE_FROM_ALL test/rigs/kms/node.cc test/rigs/vm/kernel_node.cc)
add_library(scanout MODULE EXCLUDE_FROM_ALL test/rigs/vm/scanout.cc)
target_include_directories(scanout PRIVATE native)
target_link_libraries(scanout PRIVATE drm)
# It keeps the card from one instance to the next.
target_link_options(scanout PRIVATE -Wl,-z,nodelete)
foreach(target kms kernel_card scanout)
  set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET default)
  target_include_directories(${target} SYSTEM PRIVATE /usr/include/libdrm)
  # The C library declares the functions that they stand in for with attributes of its own.
  target_compile_options(${target} PRIVATE -Wno-ignored-attributes -Wno-nonnull-compare)
endforeach()

add_library(wine_bridge MODULE EXCLUDE_FROM_ALL test/rigs/wine/bridge.cc test/rigs/wine/no_painting.cc)
add_library(udmabuf MODULE EXCLUDE_FROM_ALL test/rigs/udmabuf.cc)
set_target_properties(udmabuf PROPERTIES CXX_VISIBILITY_PRESET default)
target_compile_options(udmabuf PRIVATE -Wno-nonnull-compare)
add_library(patient_send MODULE EXCLUDE_FROM_ALL test/rigs/patient_send.cc)

list(FILTER SOURCES INCLUDE REGEX "^native/pixels/")
add_executable(pixel_test EXCLUDE_FROM_ALL test/rigs/pixel_test.cc ${SOURCES})
target_include_directories(pixel_test PRIVATE native)
target_compile_options(pixel_test PRIVATE -O2 -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_options(pixel_test PRIVATE -fsanitize=address,undefined)

add_library(toolkit_objects OBJECT EXCLUDE_FROM_ALL test/rigs/toolkit/wayland_toolkit.c ${GENERATED}/wayland-protocols.c)
set_target_properties(toolkit_objects PROPERTIES POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
target_include_directories(toolkit_objects SYSTEM PRIVATE ${GENERATED})
target_include_directories(toolkit_objects PUBLIC test/rigs/toolkit)
# Listeners must take parameters that they do not use.
target_compile_options(toolkit_objects PRIVATE -Wno-unused-parameter)
target_link_libraries(toolkit_objects PUBLIC wayland-client)

add_library(wayland_toolkit SHARED EXCLUDE_FROM_ALL)
target_link_libraries(wayland_toolkit PRIVATE toolkit_objects)

add_executable(c_loop EXCLUDE_FROM_ALL bench/native/loop.c)
target_link_libraries(c_loop PRIVATE toolkit_objects vulkan)

add_executable(game EXCLUDE_FROM_ALL test/fixtures/game.c)
target_link_libraries(game PRIVATE toolkit_objects vulkan)
set_target_properties(game PROPERTIES ENABLE_EXPORTS ON)

add_executable(c_wall EXCLUDE_FROM_ALL bench/native/wall.c)
target_link_libraries(c_wall PRIVATE vulkan)

add_executable(present_fence EXCLUDE_FROM_ALL test/fixtures/present_fence.c)
target_link_libraries(present_fence PRIVATE vulkan)
