#!/bin/sh
# generate-protocols.sh FOLDER: writes wayland-protocols.h and .c there, from the system's XML.
# The core protocol is included so that the addon needs no symbol of libwayland when it loads.
set -eu
out=$1
core=$(pkg-config --variable=pkgdatadir wayland-scanner)
extra=$(pkg-config --variable=pkgdatadir wayland-protocols)
mkdir -p "$out"
: >"$out/wayland-protocols.h"
: >"$out/wayland-protocols.c"
for xml in "$core/wayland.xml" \
  "$(dirname "$0")/window/wayland/color-management-v1.xml" \
  "$extra/stable/xdg-shell/xdg-shell.xml" \
  "$extra/stable/presentation-time/presentation-time.xml" \
  "$extra/stable/viewporter/viewporter.xml" \
  "$extra/staging/fractional-scale/fractional-scale-v1.xml" \
  "$extra/unstable/idle-inhibit/idle-inhibit-unstable-v1.xml" \
  "$extra/unstable/pointer-constraints/pointer-constraints-unstable-v1.xml" \
  "$extra/unstable/relative-pointer/relative-pointer-unstable-v1.xml" \
  "$extra/unstable/xdg-output/xdg-output-unstable-v1.xml" \
  "$extra/unstable/xdg-decoration/xdg-decoration-unstable-v1.xml"; do
  name=$(basename "$xml" .xml)
  wayland-scanner --include-core-only client-header "$xml" "$out/$name-protocol.h"
  wayland-scanner private-code "$xml" "$out/$name-protocol.c"
  echo "#include \"$name-protocol.h\"" >>"$out/wayland-protocols.h"
  echo "#include \"$name-protocol.c\"" >>"$out/wayland-protocols.c"
done
