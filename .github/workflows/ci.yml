name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        image: ['node:20-bookworm', 'node:24-trixie']
    container:
      image: ${{ matrix.image }}
      # ThreadSanitizer turns off address randomization, which the default profile forbids.
      options: --init --shm-size 1g --security-opt seccomp=unconfined
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run
