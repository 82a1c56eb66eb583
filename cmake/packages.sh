# shellcheck shell=bash
# Defines install_missing PACKAGE..., which takes Debian's names, and install_missing_from_homebrew.

install_missing_from_homebrew() {
  if ! command -v brew >/dev/null; then
    echo "Homebrew was not found, so nothing is installed for you. With it: brew install $*"
    return
  fi
  local package
  for package in "$@"; do
    brew list --versions "$package" >/dev/null || brew install "$package"
  done
}

install_missing() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu, so nothing is installed for you. You need your system's packages for: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}
