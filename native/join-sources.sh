#!/bin/sh
# join-sources.sh linux|win32 FILE: writes one translation unit that includes every source for that system.
# That compiles several times faster than the files do apart, which matters to whoever installs from source.
set -eu
here=$(dirname "$0")
sed 's|^native/\(.*\)|#include "\1"|' "$here/sources.txt" "$here/sources-$1.txt" >"$2"
