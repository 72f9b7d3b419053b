# shellcheck shell=bash
# What the scripts share. Progress goes to standard error, so that standard output is the program's alone.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
readonly root
declare -ri cores=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}

# install_packages GROUP...: installs what is missing from those groups of packages.txt.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian: install the equivalents of $root/scripts/packages.txt if the build fails." >&2
    return
  fi
  local -a missing=() names=() as_root=()
  local group name
  while read -r -a names; do
    group=${names[0]:-}
    [[ " $* " == *" $group "* && -n $group ]] || continue
    for name in "${names[@]:1}"; do
      [[ $(dpkg-query -W -f '${db:Status-Status}' "$name" 2>/dev/null) == installed* ]] || missing+=("$name")
    done
  done <"$root/scripts/packages.txt"
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "These packages are missing, and there is no sudo. As root: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# build FOLDER TARGET [CMAKE_OPTION...]: configures and builds. A folder keeps the generator that it has.
# The words of TRIORDER_CMAKE_OPTIONS are further options, and have the last say.
build() {
  local -r folder=$1 target=$2
  shift 2
  local -a generator=() further=()
  read -r -a further <<<"${TRIORDER_CMAKE_OPTIONS:-}"
  if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S "$root" -B "$folder" --log-level=WARNING "${generator[@]}" "$@" "${further[@]}" >&2
  cmake --build "$folder" --parallel "$cores" --target "$target" >&2
}
