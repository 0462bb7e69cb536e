#!/bin/bash
# cross-build.sh TARGET...: makes prebuilds/TARGET with a cross-compiler, unless that is up to date.
# TARGET is win32-x64, linux-arm64 or linux-x64. Fails if any could not be made, after trying them all.
# With --flags win32-x64, prints what a linter needs to read that target's sources.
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

build_win32() {
  # GCC aligns the stack for AVX's registers on no Windows target.
  x86_64-w64-mingw32-g++-posix "${flags[@]}" -Wa,-muse-unaligned-vector-move -static "$work/all.cc" \
    -lgdi32 -lshcore -lshell32 -o "$1/vkpresent.node"
}

# As binding.gyp does for the machine's own kind.
build_linux() {
  local layer
  sh native/generate-protocols.sh "$work"
  "$tools-gcc" -c -O2 -fPIC -fvisibility=hidden "$work/wayland-protocols.c" -o "$work/protocols.o"
  flags+=(-fPIC -fvisibility=hidden -static-libstdc++ '-Wl,-z,nodelete,--as-needed,--exclude-libs,ALL' "$work/protocols.o")
  "$tools-g++" "${flags[@]}" "$work/all.cc" -o "$1/vkpresent.glibc.node"
  mapfile -t layer <native/layer/sources.txt
  "$tools-g++" "${flags[@]}" "${layer[@]}" -o "$1/vkpresent_layer.so"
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
  flags+=(-shared -O2 -s -Wall -Wextra -Wno-missing-field-initializers -Wno-cast-function-type -Wno-psabi '-Wl,--gc-sections')
  if [[ $1 == win32-* ]]; then build_win32 "$work/out"; else build_linux "$work/out"; fi
  echo "$sources" >"$work/out/.sources"
  mv "$work/out" "$out"
}

if [[ ${1:-} == --flags ]]; then
  configure "$2"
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
