#!/usr/bin/env bash
# Builds the manual into build-site/html, and installs what that needs. A broken link or an undocumented name fails it.
set -euo pipefail
cd "$(dirname "$0")/../.."
source cmake/packages.sh
if [[ $(uname -s) == Darwin ]]; then install_missing_from_homebrew doxygen; else install_missing doxygen python3-venv; fi

tools=build-site/tools
if ! cmp -s docs/site/requirements.txt $tools/requirements.txt; then
  python3 -m venv $tools
  $tools/bin/pip install --quiet --requirement docs/site/requirements.txt
  cp docs/site/requirements.txt $tools
fi
trap 'rm -rf docs/reference' EXIT
rm -rf build-site/html
$tools/bin/python -B -m sphinx --quiet --fail-on-warning --fresh-env --conf-dir docs/site --doctree-dir build-site/trees \
  docs build-site/html
$tools/bin/python docs/site/readme_links.py
echo "The manual is build-site/html/index.html"
