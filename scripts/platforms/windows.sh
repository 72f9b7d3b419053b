# shellcheck shell=bash
# Cross-builds build/windows/triorder.exe, packs it into a zip, and runs the tests under Wine.
# With the argument "short", it builds in build/windows-short without optimising, and runs only the program's tests.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages mingw windows
dependencies=$(bash "$root/scripts/platforms/windows_dependencies.sh")
options=(-DCMAKE_TOOLCHAIN_FILE="$root/scripts/platforms/mingw.cmake" -DCMAKE_FIND_ROOT_PATH="$dependencies"
  -DCMAKE_PREFIX_PATH=/ -DTRIORDER_NOTICES="$dependencies/licences" -DTRIORDER_INSTALL=OFF
  -DTRIORDER_WERROR="${CI:-OFF}" -DCMAKE_UNITY_BUILD=ON -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON)
case ${1:-} in
  '') built=$root/build/windows options+=(-DTRIORDER_TESTS=ON) ;;
  short) built=$root/build/windows-short options+=(-DCMAKE_BUILD_TYPE=None) ;;
  *) fail "give no argument, or 'short'" ;;
esac

build "$built" all "${options[@]}"
rm -f "$built"/triorder-*-windows.zip
cpack --config "$built/CPackConfig.cmake" -B "$built" >&2

start_wine
in_wine() { xvfb-run -a -s '-noreset -screen 0 1400x900x24' bash -c '"$@"; status=$?; wineserver --kill; exit $status' - "$@"; }
in_wine bash "$root/tests/windows/check.sh" "$built"/triorder-*-windows.zip "${1:-}"
if [[ ${1:-} != short ]]; then
  # Wine takes a second to start, so each program runs all of its tests at once.
  in_wine wine "$built/core_tests.exe" --gtest_brief=1
  in_wine wine "$built/compatibility_library.exe" "$root/tests/compatibility/stored/model.obj"
fi
echo "Windows: the tests passed under $(wine --version), with" "$built"/triorder-*-windows.zip
