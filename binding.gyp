# What ships: prebuildify and `node-gyp rebuild` both use this. CMakeLists.txt is the development build.
{
  "target_defaults": {
    "include_dirs": [
      "native",
      "<(SHARED_INTERMEDIATE_DIR)",
      "<!(node -p \"require('node-addon-api').include_dir\")",
    ],
    "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"],
    "cflags!": ["-O3"],
    "cflags": ["-O2", "-ffp-contract=off", "-fvisibility=hidden", "-Wno-missing-field-initializers"],
    "cflags_cc!": ["-fno-exceptions", "-fno-rtti", "-std=gnu++17", "-std=gnu++20"],
    "cflags_cc": ["-std=c++20"],
    # A thread may outlive the worker that loaded the addon, or the instance that loaded the layer.
    "ldflags": [
      "-Wl,-z,nodelete",
      "-Wl,--as-needed",
      # A private libstdc++ takes its version out of the floor. A private libgcc would raise glibc's.
      "-static-libstdc++",
      "-Wl,--exclude-libs,ALL",
      "-Wl,--gc-sections",
    ],
    "libraries": ["-ldl"],
  },
  "targets": [
    {
      "target_name": "vkpresent",
      "actions": [
        {
          "action_name": "join_sources",
          "inputs": ["native/sources.txt", "native/sources-linux.txt"],
          "outputs": ["<(SHARED_INTERMEDIATE_DIR)/all.cc"],
          "action": ["sh", "native/join-sources.sh", "linux", "<(SHARED_INTERMEDIATE_DIR)/all.cc"],
          "process_outputs_as_sources": 1,
        },
        {
          "action_name": "generate_protocols",
          "inputs": ["native/generate-protocols.sh"],
          "outputs": [
            "<(SHARED_INTERMEDIATE_DIR)/wayland-protocols.c",
            "<(SHARED_INTERMEDIATE_DIR)/wayland-protocols.h",
          ],
          "action": ["sh", "native/generate-protocols.sh", "<(SHARED_INTERMEDIATE_DIR)"],
          "process_outputs_as_sources": 1,
        }
      ],
    },
    {
      "target_name": "vkpresent_layer",
      "type": "shared_library",
      "product_prefix": "",
      "dependencies": ["vkpresent"],
      "sources": ["<(SHARED_INTERMEDIATE_DIR)/wayland-protocols.c"],
      "actions": [
        {
          "action_name": "join_layer_sources",
          "inputs": ["native/layer/sources.txt"],
          "outputs": ["<(SHARED_INTERMEDIATE_DIR)/layer.cc"],
          "action": ["sh", "native/join-sources.sh", "layer", "<(SHARED_INTERMEDIATE_DIR)/layer.cc"],
          "process_outputs_as_sources": 1,
        }
      ],
    }
  ]
}
