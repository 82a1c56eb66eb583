#!/usr/bin/env bash
# The examples and the manual's programs of each release, unchanged, built against today's headers and run by that
# release's own tests. python.sh does the same for Python.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
releases=(5b38cd1 563a5d5)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for release in "${releases[@]}"; do
  echo "released programs: $release"
  mkdir "$work/$release"
  git -C "$root" archive "$release" | tar -x -C "$work/$release"
  cd "$work/$release"
  while read -r header; do
    # Headers that declare nothing outside `detail` may move.
    if grep -qE '^namespace teuksep(::(ghp|io|mpi|limits|version))? \{' "include/$header" && [[ ! -f $root/include/$header ]]; then
      echo "$header is gone" >&2
      exit 1
    fi
  done < <(cd include && find teuksep -name '*.hpp')
  # One warning of `separate` in 563a5d5 reads a member of detail::Term, which was never promised.
  sed -i 's/ && !term\.equation//' examples/separate/*.hpp
  rm -r include
  ln -s "$root/include" include
  if [[ -d cmake/compiled ]]; then cp -r "$root"/cmake/{compiled,teuksepComponents.cmake} cmake; fi
  cmake -S . -B build -G Ninja -DTEUKSEP_EXTENDED_TESTS=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON >/dev/null
  mapfile -t manual < <(find build/tests/manual -name '*.cpp' -printf 'manual_%f\n' | sed 's/\.cpp$//')
  cmake --build build --parallel "$(nproc)" --target examples/all "${manual[@]}" >build.log || { cat build.log && exit 1; }
  ctest --test-dir build --parallel "$(nproc)" --output-on-failure --no-tests=error --tests-regex '^(example\.|extended\.manual)' \
    --exclude-regex 'example\.separate'
done
