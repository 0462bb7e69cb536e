#!/bin/bash
# clang-tidy over all C and C++. Each unit pays for reading other people's headers, so the sources are joined
# into a few units, and a unit is checked again only when what it reads or the settings have changed.
set -euo pipefail
cd "$(dirname "$0")/.."
work=build/tidy
mkdir -p "$work"
rm -f "$work"/UnifiedSource-*

echo "Running clang-tidy"
scripts/cross-build.sh --flags linux-x64 >"$work/linux.flags"
echo -isystem/usr/include/libdrm >>"$work/linux.flags"
library=$(x86_64-w64-mingw32-g++-posix -print-file-name=include/c++)
{
  scripts/cross-build.sh --flags win32-x64
  printf '%s\n' --target=x86_64-w64-mingw32 "-isystem$library"{,/x86_64-w64-mingw32,/backward}
} >"$work/win32.flags"

# The analyser follows included sources only from a file whose name starts like this.
units=()
while read -r source; do
  case $source in
    native/*win32*) unit=win32 ;;
    native/binding/*) unit=binding ;;
    native/window/*) unit=window ;;
    native/layer/*) unit=layer ;;
    native/*) unit=present ;;
    test/rigs/layer/*) unit=test-layer ;;
    test/rigs/kms/*) unit=kms ;;
    *) units+=("$source") && continue ;;
  esac
  echo "#include \"$PWD/$source\"  // NOLINT(bugprone-suspicious-include)" >>"$work/UnifiedSource-$unit.cc"
done < <(git ls-files --cached --others --exclude-standard '*.cc' '*.c')

# The unit's own text, and every header of ours.
sources_of() {
  { echo "$1" && sed -n 's|^#include "\(/.*\)".*|\1|p' "$1" && git ls-files -co --exclude-standard '*.h'; } | xargs -d '\n' cat
}

# tidy UNIT CHECKS ANALYSER-SETTINGS FLAG...
tidy() {
  local report
  report=$(clang-tidy --quiet --checks="$2" "$1" -- "${@:4}" -Xclang -analyzer-config -Xclang "$3" 2>&1) || {
    echo "$report"
    return 1
  }
}

check() {
  local stamp flags checks=
  case $1 in
    # Windows' API passes pointers as integers.
    *win32*) mapfile -t flags <"$work/win32.flags" && checks=-performance-no-int-to-ptr ;;
    *.c) flags=(-isystem build/generated -Itest/rigs/toolkit) ;;
    *) mapfile -t flags <"$work/linux.flags" ;;
  esac
  stamp=$work/$({ clang-tidy --version && cat .clang-tidy scripts/tidy.sh && sources_of "$1"; } | sha256sum | cut -c 1-32)
  [[ -e $stamp ]] && return
  # The analyser must step into the standard library to see what a unique_ptr frees, but then it reports few
  # null pointers. So it runs both ways. Its default of 225,000 nodes a function is slower, and finds no more.
  tidy "$1" "$checks" max-nodes=75000 "${flags[@]}" || return
  tidy "$1" '-*,clang-analyzer-core.*' max-nodes=40000,c++-stdlib-inlining=false "${flags[@]}" || return
  touch "$stamp"
}
export -f check sources_of tidy
export work
# shellcheck disable=SC2016 # the inner shell expands it
printf '%s\n' "$work"/UnifiedSource-* "${units[@]}" | xargs -P "$(nproc)" -n 1 bash -c 'check "$0"'
