#!/bin/bash
# arm64-node.sh ARG...: runs Debian 13's Node and lavapipe for arm64 under qemu, on this machine's display.
set -euo pipefail
root=$("$(dirname "$0")/lab.sh" root arm64)
drivers=("$root"/usr/share/vulkan/icd.d/lvp_icd*.json)
export VK_DRIVER_FILES=${drivers[0]} NODEVICE_SELECT=1
exec qemu-aarch64 -L "$root" "$root/usr/bin/node" "$@"
