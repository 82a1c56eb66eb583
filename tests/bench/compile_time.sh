#!/usr/bin/env bash
# Compiles two programs from the manual of the last release with g++ -O2: against that release, against today's headers,
# and for the component compiled. They take turns, and the least processor time of each counts. The argument is the
# number of turns.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
release=563a5d5
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git -C "$root" archive $release include README.md docs/tutorial.md | tar -x -C "$work"

# seconds NAME FLAGS...
seconds() {
  local TIMEFORMAT="$1 %U %S"
  time g++ -std=c++20 -O2 -I/usr/include/eigen3 "${@:2}" -c "$work/main.cpp" -o "$work/main.o"
}

for page in README.md docs/tutorial.md; do
  sed -n '/^```cpp$/,/^```$/{/^```/!p}' "$work/$page" >"$work/main.cpp"
  for _ in $(seq "${1:-2}"); do
    seconds release -I"$work/include"
    seconds release_compiled -I"$work/include" -DTEUKSEP_COMPILED=double
    seconds header_only -I"$root/include"
    seconds compiled -I"$root/include" -DTEUKSEP_COMPILED=double
  done 2>"$work/times" || { cat "$work/times" >&2 && exit 1; }
  awk -v page=$page '{ t = $2 + $3; if (!($1 in least) || t < least[$1]) least[$1] = t }
    END { printf "%s: header_only_s=%.1f (release %.1f) compiled_s=%.1f (release %.1f)\n", page, least["header_only"],
          least["release"], least["compiled"], least["release_compiled"] }' "$work/times"
done
