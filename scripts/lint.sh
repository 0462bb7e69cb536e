#!/bin/bash
# The linters and formatters over all code, and the type checker over the source. With --fix, formats.
set -euo pipefail
cd "$(dirname "$0")/.."
mapfile -t native < <(find native test bench -name '*.cc' -o -name '*.c' -o -name '*.h')

if [[ ${1:-} == --fix ]]; then
  npx prettier --write --log-level warn .
  clang-format -i "${native[@]}"
  node scripts/api-report.mjs --update
  exit
fi

echo "Linting"
npx tsc --noEmit
npx eslint --max-warnings 0 .
npx prettier --check --log-level warn .
node scripts/api-report.mjs
shellcheck scripts/*.sh native/*.sh .ci/run
clang-format --dry-run --Werror "${native[@]}"

# clang-tidy is slow, so a file is checked again only when it, a header or the settings have changed.
mkdir -p build/tidy
settings=$({
  clang-tidy --version
  printf '%s\n' "${native[@]}" | grep '\.h$' | sort | xargs cat .clang-tidy build/compile_commands.json
} | sha256sum)
# shellcheck disable=SC2016 # the inner shell expands these
printf '%s\n' "${native[@]}" | grep -v '\.h$' | xargs -P "$(nproc)" -n 1 bash -c '
  stamp=build/tidy/$(cat "$1" - <<<"$0" | sha256sum | cut -c 1-32)
  [[ -e $stamp ]] && exit
  report=$(clang-tidy --quiet -p build "$1" 2>&1) || { echo "$report"; exit 1; }
  touch "$stamp"' "$settings"
