#!/usr/bin/env bash
# The library with the newest g++, clang, Boost and Eigen of conda-forge. It needs micromamba.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
if ! command -v micromamba >/dev/null; then
  echo "current toolchains: SKIPPED, since micromamba is not installed"
  exit 0
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
tools=$work/tools
micromamba create --yes --quiet --prefix "$tools" --override-channels -c conda-forge gxx clangxx libboost-headers eigen >/dev/null
flags=(-isystem "$tools/include" -isystem "$tools/include/eigen3" "-Wl,-rpath,$tools/lib")

check() {
  "$tools/bin/$1" --version | sed -n 1p
  "$root/tests/package/flags.sh" "$tools/bin/$1" "${flags[@]}"
  "$tools/bin/$1" -std=c++20 -O1 -march=native -Wall -Wextra -Wpedantic -Werror -I"$root/include" "${flags[@]}" \
    "$root/tests/package/whole_chain.cpp" -o "chain-$1"
  "./chain-$1"
}
check g++ &
other=$!
check clang++
wait $other

echo "current toolchains: -DBoost_ROOT wins over the system's Boost"
cmake -S "$root" -B named -DTEUKSEP_DEVELOPMENT=OFF -DBoost_ROOT="$tools" >/dev/null
grep -q "^Boost_INCLUDE_DIR:PATH=$tools/include$" named/CMakeCache.txt
