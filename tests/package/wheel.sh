#!/usr/bin/env bash
# Builds the wheel for any x86-64 processor into dist/, and tests it where nothing can be compiled: in a new, minimal
# Debian, and on emulated processors with and without AVX2. It needs root. The argument is the Python to build for.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
python=$("${1:-/usr/bin/python3}" -c 'import os, sys; print(os.path.realpath(sys.executable))')
source "$root/cmake/packages.sh"
install_missing g++ libboost-dev libeigen3-dev python3-dev python3-venv debootstrap qemu-user
work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
cd "$work"

"$python" -m venv tools
PATH=$work/tools/bin:$PATH
pip install --quiet abi3audit auditwheel build patchelf twine
python -m build --outdir built -C cmake.define.TEUKSEP_NATIVE=OFF -C cmake.define.TEUKSEP_WERROR=ON "$root" >log ||
  { cat log && exit 1; }
auditwheel repair --wheel-dir repaired built/*.whl
wheel=$(echo "$work"/repaired/*.whl)
twine check --strict "$wheel" built/*.tar.gz
if [[ $wheel == *abi3* ]]; then abi3audit --strict "$wheel"; fi
mkdir -p "$root/dist"
cp "$wheel" built/*.tar.gz "$root/dist"

echo "wheel: on processors with and without AVX2"
pip install --quiet --only-binary :all: --target site "${wheel}[all]" nanobind pybhpt pytest
for pair in Nehalem:baseline Haswell:avx2; do
  PYTHONPATH=site qemu-x86_64 -cpu "${pair%:*}" "$python" -c "import teuksep as ts
assert ts.build_info() == ('${pair#*:}', True), ts.build_info()
assert abs(ts.Particle(ts.Geodesic(ts.Kerr(1, 0), 10), -2).fluxes().infinity.energy / 6.15037e-05 - 1) < 1e-5"
done

echo "wheel: with no compiler, Boost, Eigen or OpenMP"
mirror=$(apt-get indextargets --format '$(REPO_URI)' "Codename: $(. /etc/os-release && echo "$VERSION_CODENAME")" | sed -n 1p)
debootstrap --variant=minbase --include=python3 "$(. /etc/os-release && echo "$VERSION_CODENAME")" system "$mirror" >log ||
  { cat log && exit 1; }
prefix=$("$python" -c 'import sys; print(sys.base_prefix)')
[[ $prefix == /usr ]] || cp -a --parents "$prefix" system
mv site system
mkdir system/checkout
cp -r "$root"/{README.md,pyproject.toml,docs,include,tests} system/checkout
in_system() { chroot system env -i PATH=/usr/bin PYTHONPATH=/site "$@"; }
[[ -z $(find system/usr -name 'cc1*' -o -name boost -o -name eigen3 -o -name 'libgomp*') ]]
in_system "$python" -m pytest --quiet /checkout/tests/python -k 'not system_reports'
in_system TEUKSEP_KERNELS=baseline "$python" -m pytest --quiet /checkout/tests/python/test_{cases,docstrings,numbers,waves}.py
