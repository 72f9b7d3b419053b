# shellcheck shell=bash
# Runs the README's two commands in a root that holds nothing but Debian 13's base system, and what they install.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

readonly system=$cache/debian-13
readonly built=$root/build/debian-13

((EUID == 0)) || fail "debootstrap and chroot need root"
install_packages debian-13
if [[ ! -d $system ]]; then
  mirror=$(debian_mirror)
  rm -rf --one-file-system "$system.partial"
  unshare --mount debootstrap --variant=minbase --keyring="$debian_keyring" "$debian_13" "$system.partial" "$mirror" >&2
  mv "$system.partial" "$system"
fi
cp /etc/resolv.conf /etc/hosts "$system/etc"
mkdir -p "$system/triorder" "$built"

# The mounts and the processes have namespaces of their own, so none outlives the run.
# The checkout is read-only there, and its folder `build` is our build/debian-13.
enter() {
  set -e
  mount -t proc proc "$system/proc"
  mount -t tmpfs tmpfs "$system/tmp"
  mount --rbind /dev "$system/dev"
  mount --bind -o ro "$root" "$system/triorder"
  mount --bind "$built" "$system/triorder/build"
  chroot "$system" env -i --chdir=/triorder HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 \
    CMAKE_BUILD_PARALLEL_LEVEL="$cores" TRIORDER_CMAKE_OPTIONS="${TRIORDER_CMAKE_OPTIONS:-}" "$@"
}
export -f enter
export system built root cores
inside() { unshare --mount --pid --fork --kill-child bash -c 'enter "$@"' enter "$@"; }

inside scripts/run.sh
inside scripts/test.sh "$@"
echo "Debian $(cat "$system/etc/debian_version"): scripts/run.sh and scripts/test.sh passed"
