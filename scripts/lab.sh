#!/bin/bash
# Runs programs on Debian testing's Mesa, loader and validation layer, with no GPU. It installs
# nothing outside one folder, $VKPRESENT_LAB.
#
#   lab.sh fetch                        download and unpack them
#   lab.sh run DRIVER PROGRAM [ARG...]  run an ELF program, such as node, on lavapipe or nvk
#   lab.sh program DRIVER PROGRAM [LIB] print the path of the copy that `run` would start, with LIB loaded first
#   lab.sh env DRIVER                   print the variables that `run` would set
#   lab.sh root                         print the unpacked tree; fails if it has not been fetched
#
# nvk is Mesa's NVIDIA driver on its no-op kernel shim. Its presentation code is real and talks to a
# real compositor, but GPU commands draw nothing. DEBIAN_MIRROR overrides the machine's own mirror.
set -euo pipefail
shopt -s inherit_errexit
lab=${VKPRESENT_LAB:-${XDG_CACHE_HOME:-$HOME/.cache}/vkpresent/lab}
suite=forky
root=$lab/root
libraries=$root/usr/lib/x86_64-linux-gnu

fail() {
  echo "lab: $*" >&2
  exit 1
}

fetch() {
  [[ -e $lab/ready ]] && return
  [[ $(uname -m) == x86_64 ]] || fail "it runs only on x86-64"
  command -v apt-get >/dev/null || fail "it needs apt-get"
  local mirror
  # shellcheck disable=SC2016 # apt expands this, not the shell
  mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | sed -n 1p)}
  [[ -n $mirror ]] || fail "no Debian mirror is known: run apt-get update, or set DEBIAN_MIRROR"
  echo "Fetching current Mesa drivers into $lab" >&2
  mkdir -p "$lab"/{lists/partial,cache/archives/partial} "$root"
  : >"$lab/status"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$lab/sources.list"
  local apt=(apt-get -qq -o Dir::Etc::sourcelist="$lab/sources.list" -o Dir::Etc::sourceparts=- -o Dir::Cache="$lab/cache"
    -o Dir::State::lists="$lab/lists" -o Dir::State::status="$lab/status" -o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=3)
  "${apt[@]}" update >&2
  "${apt[@]}" install -y --download-only --no-install-recommends \
    mesa-vulkan-drivers mesa-drm-shim libvulkan1 libvulkan-dev vulkan-validationlayers >&2
  for archive in "$lab"/cache/archives/*.deb; do dpkg-deb -x "$archive" "$root"; done
  # Its own RUNPATH would hide the lab's libraries from it.
  patchelf --remove-rpath "$libraries"/libLLVM.so.*
  # Apart from the rest, so that the lab's libc headers stay out of a compiler's way.
  mkdir -p "$root/headers"
  cp -r "$root"/usr/include/{vulkan,vk_video} "$root/headers"
  rm -r "$lab"/{cache,lists}
  touch "$lab/ready"
}

icd() {
  case $1 in
    lavapipe) echo lvp ;;
    nvk) echo nouveau ;;
    *) fail "there is no driver '$1'; use lavapipe or nvk" ;;
  esac
}

# The drivers need a newer glibc than the host may have, so a copy of the program is pointed at the
# lab's. Unlike LD_PRELOAD or ld.so, a copy keeps process.execPath and the host's programs working.
program() {
  local original copy
  icd "$1" >/dev/null
  original=$(command -v "$2") || fail "there is no program '$2'"
  original=$(readlink -f "$original")
  copy=$lab/bin/$1${3:+-${3##*/}}/$(stat -c %i-%Y "$original")/${original##*/}
  if [[ ! -e $copy ]]; then
    mkdir -p "${copy%/*}"
    cp "$original" "$copy.$$"
    patchelf --force-rpath --set-rpath "$libraries" "$copy.$$"
    [[ $1 == lavapipe ]] || patchelf --add-needed libnouveau_noop_drm_shim.so "$copy.$$"
    [[ -z ${3:-} ]] || patchelf --add-needed "$3" "$copy.$$"
    # Last, or patchelf 0.18 corrupts the program.
    patchelf --set-interpreter "$libraries/ld-linux-x86-64.so.2" "$copy.$$"
    mv "$copy.$$" "$copy"
  fi
  echo "$copy"
}

variables() {
  echo "VK_DRIVER_FILES=$root/usr/share/vulkan/icd.d/$(icd "$1")_icd.json"
  echo "VK_LAYER_PATH=${VK_LAYER_PATH:+$VK_LAYER_PATH:}$root/usr/share/vulkan/explicit_layer.d"
  echo NODEVICE_SELECT=1
  [[ $1 == lavapipe ]] || echo MESA_VK_WSI_DEBUG=sw
}

case ${1:-} in
  fetch) fetch ;;
  root) [[ -e $lab/ready ]] && echo "$root" ;;
  program) program "${@:2}" ;;
  env) variables "$2" ;;
  run)
    fetch
    copy=$(program "$2" "$3")
    mapfile -t settings < <(variables "$2")
    exec env "${settings[@]}" "$copy" "${@:4}"
    ;;
  *)
    sed -n '2,12s/^# \?//p' "$0" >&2
    exit 2
    ;;
esac
