#!/usr/bin/env bash
# Builds and runs a consumer outside the checkout, in each way that the manual offers.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -r "$root/tests/package" consumer

# A consumer must not need these unless it asks.
without=(-DCMAKE_DISABLE_FIND_PACKAGE_{GTest,benchmark,HDF5,MPI,OpenMP}=ON --no-warn-unused-cli)

consume() {
  echo "consumer: $1"
  cmake -S consumer -B "build-$1" "${@:2}" >/dev/null
  cmake --build "build-$1" --parallel "$(nproc)" >/dev/null
  "build-$1/consumer"
  if [[ "$*" == *compiled* ]]; then "build-$1/compiled_consumer"; fi
}

cmake -S "$root" -B library -DTEUKSEP_DEVELOPMENT=OFF "${without[@]}" >/dev/null
cmake --install library --prefix "$work/prefix" >/dev/null
mv prefix moved
consume installed -DCMAKE_PREFIX_PATH="$work/moved" "${without[@]}"

cmake -S "$root" -B built -DTEUKSEP_DEVELOPMENT=OFF -DTEUKSEP_COMPONENTS=compiled -DCMAKE_BUILD_TYPE=None >/dev/null
cmake --build built --parallel "$(nproc)" >/dev/null
cmake --install built --prefix "$work/with-library" >/dev/null
consume prebuilt -DCMAKE_PREFIX_PATH="$work/with-library" -DTEUKSEP_COMPONENTS=compiled -DMIXED=ON
if [[ -n $(find build-prebuilt -name 'libteuksep*') ]]; then
  echo "the installed library was not used" >&2
  exit 1
fi

(cd library && cpack >/dev/null)
tar -xzf library/teuksep-*.tar.gz
consume archive -DCMAKE_PREFIX_PATH="$(echo "$work"/teuksep-*)" -DTEUKSEP_COMPONENTS="io;mpi;compiled"

mkdir repository
cp -r "$root"/{CMakeLists.txt,cmake,include} repository
git -C repository init -q -b main
git -C repository add .
git -C repository -c user.name=check -c user.email=check@example.invalid commit -qm snapshot
consume fetched -DWAY=fetch -DFROM="file://$work/repository" "${without[@]}"

consume subdirectory -DWAY=subdirectory -DFROM="$root" -DCMAKE_CXX_COMPILER=clang++ -DTEUKSEP_COMPONENTS="io;mpi"

echo "consumer: bare -I, two translation units, no OpenMP"
cp "$root/tests/package/one_source.cpp" main.cpp
g++ -std=c++20 -Wall -Wextra -Wpedantic -Werror -I"$root/include" -isystem /usr/include/eigen3 main.cpp consumer/second_unit.cpp -o bare
./bare

echo "consumer: the manual's two commands for the component"
ln -s "$root"/{include,cmake} .
sed -n 's/^    \(g++ .*TEUKSEP_COMPILED.*\)/\1/p' "$root/docs/install.md" | sed 's/-O2/-O0/' | bash -e
./a.out

echo "consumer: threads from one file that has OpenMP"
g++ -std=c++20 -I"$root/include" -c consumer/threads.cpp
g++ -std=c++20 -I"$root/include" -fopenmp -c -x c++ - -o lender.o <<<'#include <teuksep/core/parallel.hpp>'
g++ -fopenmp threads.o lender.o -o threads
./threads

if grep -rnE '^\s*#\s*define' "$root/include" | grep -v 'define TEUKSEP_FUNCTION'; then
  echo "a header defines a macro other than TEUKSEP_FUNCTION" >&2
  exit 1
fi
