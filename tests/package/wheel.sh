#!/usr/bin/env bash
# Builds the sdist, and from it the wheel for any processor, into dist/. The argument is the Python to build for.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
python=${1:-/usr/bin/python3}
source "$root/cmake/packages.sh"
install_missing g++ libboost-dev libeigen3-dev python3-dev python3-venv
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

"$python" -m venv tools
PATH=$work/tools/bin:$PATH
pip install --quiet abi3audit auditwheel build patchelf twine
python -m build --outdir built -C cmake.define.TEUKSEP_NATIVE=OFF -C cmake.define.TEUKSEP_WERROR=ON "$root"
auditwheel repair --wheel-dir repaired built/*.whl
wheel=$(echo "$work"/repaired/*.whl)
twine check --strict "$wheel" built/*.tar.gz
if [[ $wheel == *abi3* ]]; then abi3audit --strict "$wheel"; fi
mkdir -p "$root/dist"
cp "$wheel" built/*.tar.gz "$root/dist"
