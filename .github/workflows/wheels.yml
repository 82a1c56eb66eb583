# Builds and tests the wheels and the sdist, and keeps them with the run. Nothing is published.
name: Wheels
on:
  push:
    branches: [main]
  workflow_dispatch:
permissions:
  contents: read
jobs:
  wheels:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, ubuntu-24.04-arm, macos-15, macos-15-intel]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - if: runner.os == 'Linux'
        uses: mamba-org/setup-micromamba@v2
      - if: runner.os == 'Linux'
        shell: bash -el {0}
        run: micromamba create --yes --prefix "$PWD/build-headers" --override-channels -c conda-forge libboost-headers eigen
      - run: pipx run 'cibuildwheel>=4.4,<5' --output-dir dist
      - if: matrix.system == 'ubuntu-latest'
        run: pipx run build --sdist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: dist
  without-a-compiler:
    needs: wheels
    runs-on: ubuntu-latest
    container: python:3.13-slim
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: ubuntu-latest
          path: dist
      - run: pip install "$(echo dist/*abi3*.whl)[all]" pytest
      - run: pytest tests/python/test_docstrings.py tests/python/test_pickles.py
