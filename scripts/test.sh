#!/bin/bash
# test.sh quick|rest: `npm test` or `npm run test:full`. The linters run beside the tests,
# since tests leave the processor idle while they wait for a display.
set -euo pipefail
cd "$(dirname "$0")/.."
if [[ $1 == quick ]]; then purpose='test' linter=scripts/lint.sh; else purpose=full linter=scripts/tidy.sh; fi
scripts/setup.sh "$purpose"

"$linter" &>"build/lint-$1.log" &
linting=$!
trap 'pkill -P $linting || true' EXIT
status=0
VKPRESENT_SUITE=$1 npx vitest run "${@:2}" || status=$?
wait "$linting" || status=$?
cat "build/lint-$1.log"
exit "$status"
