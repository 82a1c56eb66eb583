#!/usr/bin/env bash
# Installs the Python package in a new environment outside the checkout, and runs its tests there. The way leads from
# the checkout to an sdist, and from that to a wheel. With the argument git, it installs the last commit by its URL.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH
/usr/bin/python3 -m venv environment
source environment/bin/activate
strict=(--config-settings cmake.define.TEUKSEP_WERROR=ON)

if [[ ${1:-} == git ]]; then
  start=$SECONDS
  pip install --quiet "${strict[@]}" "teuksep[test] @ git+file://localhost$root"
else
  pip install --quiet build
  python -m build --sdist --outdir . "$root" >/dev/null
  # Boost is also looked for by its headers.
  for missing in Boost:libboost-dev Eigen3:libeigen3-dev; do
    hidden="-DCMAKE_DISABLE_FIND_PACKAGE_${missing%:*}=ON -DCMAKE_FIND_ROOT_PATH=$work -DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY"
    if CMAKE_ARGS=$hidden pip wheel --no-deps --no-cache-dir teuksep-*.tar.gz &>log || ! grep -q "${missing#*:}" log; then
      cat log
      echo "without ${missing%:*}, pip must fail and name ${missing#*:}" >&2
      exit 1
    fi
  done
  start=$SECONDS
  pip wheel --quiet --no-deps --no-cache-dir "${strict[@]}" teuksep-*.tar.gz
  pip install --quiet "$(echo teuksep-*.whl)[test]"
fi
echo "python: installed in $((SECONDS - start)) s"
pytest --quiet -p no:cacheprovider "$root/tests/python"

echo "python: the manual and the tests of release 563a5d5, unchanged"
mkdir release
git -C "$root" archive 563a5d5 README.md docs include tests/data tests/python | tar -x -C release
# One of them demands the refusal of a file with a tabulated chart, which now opens. Today's tests have the rest of it.
pytest --quiet -p no:cacheprovider release/tests/python -k 'not test_a_wrong_file_is_named_and_left_alone'

echo "python: with the oldest NumPy that we declare"
pip install --quiet "numpy==$(sed -n 's/.*"numpy>=\([0-9.]*\)".*/\1/p' "$root/pyproject.toml").*" h5py xarray --no-warn-conflicts
pytest --quiet -p no:cacheprovider "$root"/tests/python/test_{numbers,pipeline}.py
