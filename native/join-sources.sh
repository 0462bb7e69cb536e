#!/bin/sh
# join-sources.sh linux|win32|layer FILE: writes one translation unit that includes every source of the addon for
# that system, or of the layer. That compiles several times faster than the files do apart.
set -eu
here=$(dirname "$0")
case $1 in
  layer) cat "$here/layer/sources.txt" ;;
  *) cat "$here/sources.txt" "$here/sources-$1.txt" ;;
esac | sed 's|^native/\(.*\)|#include "\1"|' >"$2"
