# shellcheck shell=bash
# What the parts of scripts/platforms.sh share.
source "$(dirname "${BASH_SOURCE[0]}")/../common.sh"

readonly cache=${TRIORDER_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/triorder}
readonly debian_12=bookworm debian_13=trixie
readonly debian_keyring=/usr/share/keyrings/debian-archive-keyring.gpg
mkdir -p "$cache"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Prints the address from which this machine takes Debian's packages, unless DEBIAN_MIRROR names another.
debian_mirror() {
  # shellcheck disable=SC2016
  local -r known=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian')
  local -r mirror=${DEBIAN_MIRROR:-${known%%$'\n'*}}
  [[ -n $mirror ]] || fail "apt knows no Debian mirror: run apt-get update, or set DEBIAN_MIRROR"
  echo "$mirror"
}

# Sets Wine up with a drive C: of its own, and without the dialogs that offer to download its add-ons.
start_wine() {
  export WINEPREFIX=$cache/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='
  # Wine reads file names in the locale's encoding.
  export LC_ALL=C.UTF-8
  if [[ ! -f $WINEPREFIX/ready ]]; then
    wineboot --init >&2
    wineserver --wait
    touch "$WINEPREFIX/ready"
  fi
}
