#!/bin/bash
# clang-tidy over all C and C++.
set -euo pipefail
cd "$(dirname "$0")/.."
mapfile -t native < <(git ls-files --cached --others --exclude-standard '*.cc' '*.c' '*.h')

echo "Running clang-tidy"
# It is slow, so a file is checked again only when it, a header or the settings have changed.
mkdir -p build/tidy
settings=$({
  clang-tidy --version
  printf '%s\n' "${native[@]}" | grep '\.h$' | sort | xargs cat .clang-tidy build/compile_commands.json
} | sha256sum)
# Windows' files are in no compilation database. Its API passes pointers as integers.
library=$(x86_64-w64-mingw32-g++-posix -print-file-name=include/c++)
{
  scripts/cross-build.sh --flags win32-x64
  printf '%s\n' --target=x86_64-w64-mingw32 "-isystem$library"{,/x86_64-w64-mingw32,/backward}
} >build/tidy/win32.flags

check() {
  local stamp report how=(-p build)
  stamp=build/tidy/$(cat "$1" - <<<"$settings" | sha256sum | cut -c 1-32)
  [[ -e $stamp ]] && return
  if [[ $1 == *win32* ]]; then
    mapfile -t how <build/tidy/win32.flags
    how=(--checks=-performance-no-int-to-ptr -- "${how[@]}")
  fi
  report=$(clang-tidy --quiet "$1" "${how[@]}" 2>&1) || {
    echo "$report"
    return 1
  }
  touch "$stamp"
}
export -f check
export settings
# shellcheck disable=SC2016 # the inner shell expands it
printf '%s\n' "${native[@]}" | grep -v '\.h$' | xargs -P "$(nproc)" -n 1 bash -c 'check "$0"'
