#!/usr/bin/env bash
# Compiles each header by itself. Most of that time is Boost's, so its headers are precompiled for those that use them.
set -euo pipefail
cd "$(dirname "$0")/../../include"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export compile="g++ -std=c++20 --param=ggc-min-heapsize=1048576 -Wall -Wextra -Wpedantic -Werror -I. -DOMPI_SKIP_MPICXX $(pkg-config --cflags hdf5 ompi-c eigen3 | sed 's/-I/-isystem/g')"
export boost=$work/boost.hpp
grep '^#include <boost' teuksep/core/real.hpp >"$boost"
$compile -x c++-header "$boost" -o "$boost.gch"

check() {
  local first=()
  if [[ $(g++ -I. -nostdinc -MM -MG -x c++ "$1" 2>/dev/null) == *core/real.hpp* ]]; then first=(-include "$boost"); fi
  $compile -fsyntax-only "${first[@]}" -include "$1" -x c++ /dev/null
}
export -f check
# One that another includes before all else but the standard library is checked with that one.
first_include() { grep -m 1 -E '^#include ("|<.*[./])' "$1" | sed -n 's/^#include "\(.*\)"/\1/p'; }
for header in $(find teuksep -name '*.hpp' ! -name '*-inl.hpp'); do first_include "$header" || true; done >"$work/implied"
find teuksep -name '*.hpp' | grep -vxFf <(grep -v -e '-inl.hpp' "$work/implied") | xargs -P "$(nproc)" -I{} bash -c 'check {}'
