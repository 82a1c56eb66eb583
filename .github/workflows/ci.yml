name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    container: debian:bookworm
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        part: [tests, sources, python, releases, sanitizers]
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates curl bzip2
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # released programs are taken from the history
      - uses: mamba-org/setup-micromamba@v2 # for tests/package/current.sh
      - run: git config --global --add safe.directory "$PWD" && .ci/run ${{ matrix.part }}
  macos:
    runs-on: macos-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: cmake/quickstart.sh example
      - run: cmake/quickstart.sh test
