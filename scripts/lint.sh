#!/bin/bash
# The quick linters and formatters over all code, and the type checker over any source that setup.sh has not just checked. With --fix, formats.
set -euo pipefail
cd "$(dirname "$0")/.."
mapfile -t native < <(find native test bench -name node_modules -prune -o \( -name '*.cc' -o -name '*.c' -o -name '*.h' \) -print)

if [[ ${1:-} == --fix ]]; then
  npx prettier --write --log-level warn .
  node scripts/share-numbers.mjs --update
  clang-format -i "${native[@]}"
  node scripts/api-report.mjs --update
  node scripts/reference.mjs --update
  exit
fi

echo "Linting"
# A larger young generation saves these programs much of their collecting.
export NODE_OPTIONS=--max-semi-space-size=128
[[ -e dist/.built && -z $(find lib tsconfig.json -newer dist/.built -print -quit) ]] || npx tsc --noEmit
npx eslint --max-warnings 0 .
npx prettier --check --cache --log-level warn .
npx depcruise --output-type err-long lib
node scripts/api-report.mjs
node scripts/reference.mjs
node scripts/share-numbers.mjs
shellcheck scripts/*.sh native/*.sh test/rigs/vm/*.sh .ci/run
shellcheck --shell=sh test/rigs/vm/init
clang-format --dry-run --Werror "${native[@]}"
