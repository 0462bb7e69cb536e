#!/bin/bash
# cross-build.sh TARGET...: makes prebuilds/TARGET with a cross-compiler, unless that is up to date.
# TARGET is win32-x64, linux-arm64 or linux-x64. Fails if any could not be made, after trying them all.
# With --flags TARGET, prints what a linter needs to read that target's sources.
set -euo pipefail
shopt -s inherit_errexit
cd "$(dirname "$0")/.."

# Sets the compiler's prefix and flags, and writes the generated sources into $work.
configure() {
  work=build/cross/$1
  mkdir -p "$work"
  flags=(-std=c++20 -Inative -isystem "$work" -isystem node_modules/node-addon-api -isystem node_modules/node-api-headers/include
    -DNAPI_VERSION=8 -DNAPI_CPP_EXCEPTIONS -DNODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS -DBUILDING_NODE_EXTENSION)
  sh native/join-sources.sh "${1%-*}" "$work/all.cc"
  case $1 in
    linux-arm64) tools=aarch64-linux-gnu ;;
    linux-x64) tools=x86_64-linux-gnu ;;
    win32-x64)
      flags+=(-D_WIN32_WINNT=0x0A00 -DWINVER=0x0A00 -DNTDDI_VERSION=0x0A000003 -DUNICODE -DNOMINMAX -DWIN32_LEAN_AND_MEAN)
      # Only these, since the rest of /usr/include is Linux's.
      ln -sfn -t "$work" /usr/include/vulkan /usr/include/vk_video
      node -p "const { js_native_api_symbols: js, node_api_symbols: node } = require('node-api-headers').symbols.v8;
        [...js, ...node].map((name) => 'VKP_NODE_API(' + name + ')').join('\\n')" >"$work/node-api-names.h"
      ;;
    *)
      echo "There is no target '$1'; use win32-x64, linux-arm64 or linux-x64" >&2
      return 1
      ;;
  esac
}

# make_module COMPILER SOURCE OUTPUT LINKER_ARG...: in two steps, since ccache keeps only objects.
make_module() {
  $(command -v ccache) "$1" "${flags[@]}" -c "$2" -o "$2.o"
  "$1" -shared -s -Wl,--gc-sections "$2.o" "${@:4}" -o "$3"
}

build_win32() {
  # GCC aligns the stack for AVX's registers on no Windows target.
  flags+=('-Wa,-muse-unaligned-vector-move')
  make_module x86_64-w64-mingw32-g++-posix "$work/all.cc" "$1/vkpresent.node" -static -lgdi32 -limm32 -lshcore -lshell32
}

# As binding.gyp does for the machine's own kind.
build_linux() {
  local linking=(-static-libstdc++ '-Wl,-z,nodelete,--as-needed,--exclude-libs,ALL' "$work/protocols.o")
  sh native/generate-protocols.sh "$work"
  "$tools-gcc" -c -O2 -fPIC -fvisibility=hidden "$work/wayland-protocols.c" -o "$work/protocols.o"
  flags+=(-fPIC -fvisibility=hidden)
  make_module "$tools-g++" "$work/all.cc" "$1/vkpresent.glibc.node" "${linking[@]}" -Wl,-soname,vkpresent.node
  sh native/join-sources.sh layer "$work/layer.cc"
  make_module "$tools-g++" "$work/layer.cc" "$1/vkpresent_layer.so" "${linking[@]}"
}

build() {
  local out=prebuilds/$1 sources
  sources=$(find native scripts/cross-build.sh -type f -print0 | sort -z | xargs -0 cat | sha256sum)
  [[ -e $out/.sources && $(<"$out/.sources") == "$sources" ]] && return
  echo "Compiling for $1" >&2
  # What is out of date must not be packed, even if this fails.
  rm -rf "$out"
  configure "$1"
  rm -rf "$work/out" && mkdir -p "$work/out" prebuilds
  flags+=(-O2 -ffp-contract=off -Wall -Wextra -Wno-missing-field-initializers -Wno-cast-function-type -Wno-psabi)
  if [[ $1 == win32-* ]]; then build_win32 "$work/out"; else build_linux "$work/out"; fi
  echo "$sources" >"$work/out/.sources"
  mv "$work/out" "$out"
}

if [[ ${1:-} == --flags ]]; then
  configure "$2"
  [[ $2 == win32-* ]] || sh native/generate-protocols.sh "$work"
  printf '%s\n' "${flags[@]}"
  exit
fi
jobs=() status=0
for target; do
  build "$target" &
  jobs+=($!)
done
for job in "${jobs[@]}"; do wait "$job" || status=1; done
exit $status
