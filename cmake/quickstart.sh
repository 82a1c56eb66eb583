#!/usr/bin/env bash
# Installs what is missing, builds in build/, and runs the paper's example or the tests.
set -euo pipefail
cd "$(dirname "$0")/.."
source cmake/packages.sh

packages=(g++ ninja-build cmake libboost-dev libeigen3-dev)
homebrew=(ninja cmake boost eigen libomp)
case "${1:-}" in
  example) target=ideal_gas ;;
  test)
    target=check_programs
    packages+=(libgtest-dev libhdf5-dev libopenmpi-dev openmpi-bin python3-h5py)
    homebrew+=(googletest hdf5 open-mpi)
    ;;
  *)
    echo "usage: cmake/quickstart.sh example|test [CMake options]" >&2
    exit 2
    ;;
esac
if [[ $(uname -s) == Darwin ]]; then
  install_missing_from_homebrew "${homebrew[@]}"
else
  install_missing "${packages[@]}"
fi

# A compiler takes up to 2 GB, so more than a few at once can exhaust a laptop.
cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$((cores < 4 ? cores : 4))}
if command -v ninja >/dev/null; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
cmake -S . -B build "${@:2}"
cmake --build build --parallel "$jobs" --target "$target"
if [[ $1 == example ]]; then
  build/ideal_gas
else
  OMP_WAIT_POLICY=passive ctest --test-dir build --parallel "$jobs" --output-on-failure --no-tests=error --label-exclude extended
fi
