#!/bin/bash
# Runs programs on other Debian suites' Mesa, loader and validation layer, with no GPU. It installs
# nothing outside one folder, $VKPRESENT_LAB.
#
#   lab.sh fetch [PART...]              download and unpack: forky (the default), trixie, weston, wine, arm64 or kernel
#   lab.sh root [PART]                  print a part's unpacked tree; fails if it has not been fetched
#   lab.sh run DRIVER PROGRAM [ARG...]  run an ELF program, such as node, on a driver
#   lab.sh program DRIVER PROGRAM [LIB] print the path of the copy that `run` would start, with LIB loaded first
#   lab.sh env DRIVER                   print the variables that `run` would set
#
# DRIVER is lavapipe, nvk, turnip or a machine: trixie-radv, trixie-nvk, forky-radv or forky-nvk. `producers` is
# lavapipe with OpenGL and GStreamer beside it. GPUs are Mesa's drivers on
# its no-op kernel shim: their presentation code is real, but they draw nothing. nvk is made to present through shared
# memory, so that it talks to a real compositor. A machine has its GPU as that suite ships it, and lavapipe beside it.
set -euo pipefail
shopt -s inherit_errexit
lab=${VKPRESENT_LAB:-${XDG_CACHE_HOME:-$HOME/.cache}/vkpresent/lab}

fail() {
  echo "lab: $*" >&2
  exit 1
}

fetch() {
  local mesa=(mesa-vulkan-drivers mesa-drm-shim libvulkan1) unpack=("$(dirname "$0")/debian-root.sh" "$lab/$1")
  case $1 in
    forky) "${unpack[@]}" forky "${mesa[@]}" libvulkan-dev vulkan-validationlayers ;;
    trixie) "${unpack[@]}" trixie "${mesa[@]}" vulkan-validationlayers ;;
    weston) "${unpack[@]}" forky weston libegl-mesa0 libgl1-mesa-dri libgles2 gstreamer1.0-plugins-base mesa-vulkan-drivers vulkan-validationlayers ;;
    wine) "${unpack[@]}" trixie wine wine64 libxrandr2 libxi6 libxcursor1 libxfixes3 libxrender1 libxcomposite1 libxkbregistry0 ;;
    arm64) "${unpack[@]}" trixie/arm64 nodejs mesa-vulkan-drivers libvulkan1 vulkan-validationlayers libxcb-randr0 libxkbcommon-x11-0 ;;
    kernel) "${unpack[@]}" trixie qemu-system-x86 linux-image-amd64 busybox-static ;;
    *) fail "there is no part '$1'; use forky, trixie, weston, wine, arm64 or kernel" ;;
  esac
}

# Sets what the other functions need to know of a driver.
choose() {
  driver=$1 part=forky shim='' extra=()
  case $driver in
    lavapipe) icds=(lvp) ;;
    producers)
      part=weston icds=(lvp)
      extra=(LIBGL_ALWAYS_SOFTWARE=1 "__EGL_VENDOR_LIBRARY_DIRS=$lab/weston/root/usr/share/glvnd/egl_vendor.d"
        "GST_PLUGIN_SYSTEM_PATH=$lab/weston/root/usr/lib/x86_64-linux-gnu/gstreamer-1.0" GST_REGISTRY_FORK=no "GST_REGISTRY=$lab/weston/registry")
      ;;
    nvk) icds=(nouveau) shim=nouveau extra=(MESA_VK_WSI_DEBUG=sw) ;;
    # vkcube aborts on NVK's shim.
    turnip) icds=(freedreno) shim=freedreno extra=(MESA_VK_WSI_DEBUG=sw) ;;
    trixie-radv | forky-radv) part=${driver%-*} icds=(radeon lvp) shim=amdgpu ;;
    # The shim's default chip is older than Mesa 25 supports.
    trixie-nvk | forky-nvk) part=${driver%-*} icds=(nouveau lvp) shim=nouveau extra=(NOUVEAU_CHIPSET=160) ;;
    *) fail "there is no driver '$driver'; run $0 for the list" ;;
  esac
  root=$lab/$part/root
}

# The drivers need a newer glibc than the host may have, so a copy of the program is pointed at the
# lab's. Unlike LD_PRELOAD or ld.so, a copy keeps process.execPath and the host's programs working.
program() {
  local original copy libraries=$root/usr/lib/x86_64-linux-gnu
  original=$(command -v "$1") || fail "there is no program '$1'"
  original=$(readlink -f "$original")
  copy=$lab/$part/bin/$driver${2:+-${2##*/}}/$(stat -c %i-%Y "$original")/${original##*/}
  if [[ ! -e $copy ]]; then
    mkdir -p "${copy%/*}"
    cp "$original" "$copy.$$"
    patchelf --force-rpath --set-rpath "$libraries" "$copy.$$"
    [[ -z $shim ]] || patchelf --add-needed "lib${shim}_noop_drm_shim.so" "$copy.$$"
    [[ -z ${2:-} ]] || patchelf --add-needed "$2" "$copy.$$"
    # Last, or patchelf 0.18 corrupts the program.
    patchelf --set-interpreter "$libraries/ld-linux-x86-64.so.2" "$copy.$$"
    mv "$copy.$$" "$copy"
  fi
  echo "$copy"
}

variables() {
  local files=()
  for icd in "${icds[@]}"; do files+=("$root/usr/share/vulkan/icd.d/$icd"_icd*.json); done
  printf '%s\n' "VK_DRIVER_FILES=$(IFS=: && echo "${files[*]}")" NODEVICE_SELECT=1 "${extra[@]}" \
    "VK_LAYER_PATH=${VK_LAYER_PATH:+$VK_LAYER_PATH:}$root/usr/share/vulkan/explicit_layer.d"
}

case ${1:-} in
  fetch)
    (($# > 1)) || set -- fetch forky
    for part in "${@:2}"; do fetch "$part"; done
    ;;
  root) [[ -e $lab/${2:-forky}/ready ]] && echo "$lab/${2:-forky}/root" ;;
  program)
    choose "$2"
    program "${@:3}"
    ;;
  env)
    choose "$2"
    variables
    ;;
  run)
    choose "$2"
    fetch "$part"
    copy=$(program "$3")
    mapfile -t settings < <(variables)
    exec env "${settings[@]}" "$copy" "${@:4}"
    ;;
  *)
    sed -n '2,14s/^# \?//p' "$0" >&2
    exit 2
    ;;
esac
