#!/bin/sh
# join-sources.sh FILE: writes one translation unit that includes every source. That compiles several
# times faster than the files do apart, which matters to whoever installs from source.
set -eu
sed 's|^native/\(.*\)|#include "\1"|' "$(dirname "$0")/sources.txt" >"$1"
