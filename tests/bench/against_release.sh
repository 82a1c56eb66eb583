#!/usr/bin/env bash
# Builds one_turn.cpp and user_runs.cpp against the last release and against today's headers, with the same flags.
# They take turns, and the least time of each counts. The argument is the number of turns.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git -C "$root" archive 563a5d5 include tests/bench | tar -x -C "$work"
cp "$root"/tests/bench/{one_turn,user_runs}.cpp "$work"

# build PROGRAM VERSION TREE
build() {
  g++ -std=gnu++20 -O3 -DNDEBUG -march=native -fopenmp -I"$3/include" -I"$3/tests" -I/usr/include/eigen3 \
    "$work/$1.cpp" -o "$work/$1_$2"
}
for program in one_turn user_runs; do
  build $program release "$work" &
  build $program today "$root"
  wait $!
done

for _ in $(seq "${1:-3}"); do
  for task in "first 32 4096" "first 128 4096" "second 20 256" "second 40 256" "second 50 256"; do
    read -ra words <<<"$task"
    for version in release today; do
      echo "$version ${words[0]}_order_l_max_${words[1]} $("$work/one_turn_$version" "${words[@]}")"
    done
  done
  for version in release today; do "$work/user_runs_$version" | sed "s/^/$version /"; done
done | awk '!(($1, $2) in least) || $3 < least[$1, $2] { least[$1, $2] = $3 } { names[$2] }
  END { for (name in names) printf "%s: release_s=%.3g today_s=%.3g speedup=%.2f\n", name, least["release", name],
        least["today", name], least["release", name] / least["today", name] }' | sort
