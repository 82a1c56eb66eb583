#!/usr/bin/env bash
# The library with clang and libc++, for aarch64, and under CMake 4. The argument is that cmake.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
cmake=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$root/tests/package/one_source.cpp" main.cpp
flags=(-std=c++20 -Wall -Wextra -Wpedantic -Werror -I"$root/include" -isystem /usr/include/eigen3)

# Boost's and Eigen's headers serve every architecture, and come after the target's own.
echo "portability: aarch64"
aarch64-linux-gnu-g++ "${flags[@]}" -idirafter /usr/include -c main.cpp -o aarch64.o &
cross=$!
echo "portability: clang and libc++"
clang++ -stdlib=libc++ "${flags[@]}" main.cpp "$root/tests/package/second_unit.cpp" -o main
./main
wait $cross

echo "portability: separate with libc++, installed by CMake 4"
"$cmake" -S "$root" -B library -Werror=dev -DTEUKSEP_DEVELOPMENT=OFF -DTEUKSEP_COMPONENTS=io -DCMAKE_BUILD_TYPE=None \
  -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_CXX_FLAGS=-stdlib=libc++ >/dev/null
"$cmake" --build library --parallel "$(nproc)" >/dev/null
"$cmake" --install library --prefix prefix >/dev/null
prefix/bin/teuksep-separate "$root/tests/data/format_1/inputs.h5" out.h5 --l-max 3
"$cmake" -S "$root/tests/package" -B consumer -Werror=dev -DCMAKE_PREFIX_PATH="$work/prefix" >/dev/null

echo "portability: flags that break IEEE arithmetic"
"$root/tests/package/flags.sh" g++ -isystem /usr/include/eigen3 &
other=$!
"$root/tests/package/flags.sh" clang++ -isystem /usr/include/eigen3
wait $other
