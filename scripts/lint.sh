#!/bin/bash
# The quick linters and formatters over all code, and the type checker over the source. With --fix, formats.
set -euo pipefail
cd "$(dirname "$0")/.."
mapfile -t native < <(find native test bench -name node_modules -prune -o \( -name '*.cc' -o -name '*.c' -o -name '*.h' \) -print)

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
npx depcruise --output-type err-long lib
node scripts/api-report.mjs
shellcheck scripts/*.sh native/*.sh .ci/run
clang-format --dry-run --Werror "${native[@]}"
