#!/bin/bash
# setup.sh start|test|full|pack: installs and builds what `npm start`, `npm test`, `npm run test:full` or
# `npm pack` needs, and does nothing that is already done. Installing the package as a dependency never runs it.
set -euo pipefail
cd "$(dirname "$0")/.."
purpose=${1:-start}

read -ra packages <native/build-packages.txt
if [[ $(uname -m) == aarch64 ]]; then
  other_targets=(win32-x64 linux-x64) cross_compilers=(g++-mingw-w64-x86-64-posix g++-x86-64-linux-gnu)
else
  other_targets=(win32-x64 linux-arm64) cross_compilers=(g++-mingw-w64-x86-64-posix g++-aarch64-linux-gnu)
fi
[[ $purpose == pack ]] || packages+=(cmake ninja-build ccache libvulkan1 mesa-vulkan-drivers weston)
[[ $purpose == start || $purpose == pack ]] || packages+=(
  vulkan-validationlayers glslang-tools patchelf debian-archive-keyring xvfb clang-format shellcheck procps
)
[[ $purpose != full ]] || packages+=(
  x11-apps x11-utils x11-xserver-utils xdotool wmctrl openbox sway fonts-dejavu-core
  mutter dbus-daemon libgl1-mesa-dri xwayland
  vulkan-tools mpv ffmpeg libsdl2-2.0-0 libcairo2 x11-xkb-utils redis-server openssl chromium util-linux clang-tidy git binutils
  udev libinput10 systemd qemu-user "${cross_compilers[@]}"
)

install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed for you. These Debian packages, or yours like them, are needed:"
    echo "  ${packages[*]}"
    return
  fi
  local installed missing=() as_root=()
  installed=$(dpkg-query --show --showformat '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p')
  for package in "${packages[@]}"; do grep -qxF "$package" <<<"$installed" || missing+=("$package"); done
  ((${#missing[@]} > 0)) || return 0

  echo "Installing Debian packages: ${missing[*]}"
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3)
  "${apt[@]}" update || echo "Some package lists could not be updated. Trying with the rest."
  quietly "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output" >&2
    return 1
  }
}

# install_modules FOLDER
install_modules() {
  cmp -s "$1/package-lock.json" "$1/node_modules/.installed-lock" && return
  echo "Running npm ci in $1"
  quietly npm ci --prefix "$1" --ignore-scripts --include=dev
  cp "$1/package-lock.json" "$1/node_modules/.installed-lock"
}

compile_typescript() {
  [[ -e dist/.built && -z $(find lib tsconfig.json package-lock.json -newer dist/.built -print -quit) ]] && return
  echo "Compiling TypeScript"
  rm -rf dist
  NODE_OPTIONS=--max-semi-space-size=128 npx tsc
  touch dist/.built
}

# compile_native FOLDER SANITIZERS TARGET...
compile_native() {
  [[ -e $1/build.ninja ]] || quietly npx cmake-js configure --generator Ninja --out "$1" --CDSANITIZE="$2"
  [[ $(ninja -C "$1" -n "${@:3}") == *"no work to do"* ]] && return
  echo "Compiling ${*:3} in $1"
  quietly ninja -C "$1" -j "$(nproc)" "${@:3}"
}

fetch_lab() {
  scripts/lab.sh fetch "$@" && return
  [[ -z ${CI:-} ]] || exit 1
  echo "The lab could not be fetched. What needs it will be left out."
}

# The machine's own prebuild is prepare.mjs's job.
prebuild_others() {
  local left_out=()
  (packages=("${cross_compilers[@]}") && install_packages) || true
  scripts/cross-build.sh "${other_targets[@]}" && return
  for target in "${other_targets[@]}"; do [[ -e prebuilds/$target ]] || left_out+=("$target"); done
  printf '\n%s\n' '!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!!' \
    "LEFT OUT of the tarball: the prebuilds for ${left_out[*]}." "They need these Debian packages: ${cross_compilers[*]}"
}

# Standard output is left to the command that follows.
exec >&2
install_packages
install_modules .
if [[ $purpose == pack ]]; then
  prebuild_others
  exit
fi
compile_typescript
compile_native build "" vkpresent vkpresent_layer
[[ $purpose == start ]] && exit

compile_native build "" test_layer
fetch_lab forky
[[ $purpose == test ]] && exit

install_modules test/rigs/hosts
compile_native build "" wayland_toolkit game c_loop c_wall present_fence pixel_test wine_bridge patient_send kms kernel_card scanout udmabuf
compile_native build/asan address,undefined vkpresent
compile_native build/tsan thread vkpresent
scripts/cross-build.sh "${other_targets[@]}"
[[ -e build/arm64/build.ninja ]] || quietly cmake -G Ninja -B build/arm64 -DCMAKE_SYSTEM_NAME=Linux \
  -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++
quietly ninja -C build/arm64 test_layer
[[ build/poke.exe -nt test/rigs/wine/poke_win32.cc ]] || x86_64-w64-mingw32-g++-posix -static test/rigs/wine/poke_win32.cc -o build/poke.exe
node scripts/foreign-modules.mjs
fetch_lab trixie weston wine arm64 kernel
