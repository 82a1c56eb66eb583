#!/usr/bin/env bash
# wheel_alone.sh WHEEL [PYTHON] tests a wheel for x86-64 on emulated processors with and without AVX2, and in a new,
# minimal Debian, where nothing can be compiled. It needs root.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
wheel=$(realpath "$1")
python=$("${2:-/usr/bin/python3}" -c 'import os, sys; print(os.path.realpath(sys.executable))')
source "$root/cmake/packages.sh"
install_missing python3-venv debootstrap qemu-user
work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
cd "$work"
"$python" -m venv tools

echo "wheel: on processors with and without AVX2"
tools/bin/pip install --quiet --only-binary :all: --target site "${wheel}[all]" nanobind pytest
for pair in Nehalem:baseline Haswell:avx2; do
  PYTHONPATH=site qemu-x86_64 -cpu "${pair%:*}" "$python" -c "import teuksep as ts
assert ts.build_info() == ('${pair#*:}', True), ts.build_info()
assert abs(ts.Particle(ts.Geodesic(ts.Kerr(1, 0), 10), -2).fluxes().infinity.energy / 6.15037e-05 - 1) < 1e-5"
done

echo "wheel: with no compiler, Boost, Eigen or OpenMP"
release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
mirror=$(apt-get indextargets --format '$(REPO_URI)' "Codename: $release" | sed -n 1p)
debootstrap --variant=minbase --include=python3 "$release" system "$mirror" >/dev/null
prefix=$("$python" -c 'import sys; print(sys.base_prefix)')
if [[ $prefix != /usr ]]; then mkdir -p "system$prefix" && cp -a "$prefix/." "system$prefix"; fi
mv site system
mkdir system/checkout
cp -r "$root"/{README.md,pyproject.toml,docs,include,tests} system/checkout
in_system() { chroot system env -i PATH=/usr/bin PYTHONPATH=/site "$@"; }
test -z "$(find system/usr -name 'cc1*' -o -name boost -o -name eigen3 -o -name 'libgomp*')"
# Some wheels of pybhpt need instructions that a machine may lack, so the comparisons with it are left to python.sh.
in_system "$python" -m pytest --quiet /checkout/tests/python --ignore-glob '*test_waves.py' -k 'not pybhpt'
in_system TEUKSEP_KERNELS=baseline "$python" -m pytest --quiet /checkout/tests/python/test_{cases,docstrings,fluxes,numbers}.py
