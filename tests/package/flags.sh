#!/usr/bin/env bash
# Under each flag that breaks IEEE arithmetic, a program is refused or warns. Under the usual ones it is silent and
# keeps its digits. The arguments are the compiler and its flags.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
compile=("$@" -std=c++20 -I"$root/include")

"${compile[@]}" -O2 -march=native "$root/tests/package/digits.cpp" -o digits
./digits 2>log
[[ ! -s log ]]

printf '#include <teuksep/core/real.hpp>\nint main() {}\n' >plain.cpp
for flags in -Ofast -ffinite-math-only -funsafe-math-optimizations "-ffast-math -fno-finite-math-only"; do
  # shellcheck disable=SC2086
  if "${compile[@]}" -O2 -w $flags plain.cpp -o plain 2>log; then ./plain 2>log; fi
  if ! grep -qE 'teuksep: warning: this program is compiled with|DoubleDouble needs exact rounding' log; then
    cat log
    echo "$1 $flags must be refused, or warn" >&2
    exit 1
  fi
done
