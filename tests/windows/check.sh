#!/usr/bin/env bash
# check.sh ZIP [short]: uses triorder.exe from its zip, under Wine, as a user of Windows does.
# scripts/platforms.sh sets Wine and a display up. CHECKS may name some of the functions below.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
readonly root scratch
trap 'rm -rf "$scratch"' EXIT
unzip -q "$1" -d "$scratch/unpacked"
folder=$(echo "$scratch"/unpacked/triorder-*-windows)
readonly folder program=$folder/triorder.exe
readonly plate=$'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 3 4\n'

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

holds() { grep -aFq -- "$1" "$2" || fail "$2 lacks '$1':"$'\n'"$(head -c 2000 "$2")"; }

# run EXIT_STATUS ARGUMENT...: leaves the files `out` and `err`.
run() {
  local status=0
  wine "$program" "${@:2}" >out 2>err </dev/null || status=$?
  ((status == $1)) || fail "triorder ${*:2} ended with $status, not $1: $(cat err)"
}

# says FILTER: the last command's lines of JSON, as one array, pass this test of jq's.
says() { jq --slurp -e "$1" out >/dev/null || fail "expected $1 of $(cat out)"; }

eventually() {
  local tries
  for ((tries = 0; tries < 600; ++tries)); do
    "$@" 2>/dev/null && return
    sleep 0.2
  done
  fail "waited in vain for: $*"
}

the_zip_needs_nothing_installed() {
  x86_64-w64-mingw32-objdump -p "$program" >headers
  ! grep 'DLL Name' headers | grep -Eiv ' (advapi32|gdi32|imm32|kernel32|msvcrt|ole32|shell32|user32)\.dll' ||
    fail "the program needs a DLL that is no part of Windows"
  holds 'GLFW_ICON' headers
  holds 'longPathAware' "$program"
  # The drivers of a laptop look for these exports, and then give the program the discrete GPU.
  holds '] NvOptimusEnablement' headers
  holds '] AmdPowerXpressRequestHighPerformance' headers
  local name
  for name in LICENSE README.md docs/viewer.md licences/{glfw3,metis,gcc}.txt models/torus.obj; do
    [[ -s $folder/$name ]] || fail "the zip lacks $name"
  done
}

output_is_utf8_with_unix_line_ends() {
  printf %s "$plate" >'Würfel 模型 🐇.obj'
  run 0 analyze 'Würfel 模型 🐇.obj' --csv
  holds 'Würfel 模型 🐇.obj' out
  ! grep -q $'\r' out || fail "the output has carriage returns"
  run 1 analyze 'нет.obj'
  holds 'нет.obj: No such file' err
}

optimize_replaces_a_file_by_a_windows_path() {
  mkdir 模型
  cp "$folder/models/shuffled-sphere.glb" 模型/ball.glb
  local -r name=$(winepath --windows 模型/ball.glb)
  run 4 analyze "$name" --cache fifo:16 --fail-above 1
  run 0 optimize "$name" -o "$name"
  run 0 analyze "$name" --cache fifo:16 --fail-above 1
  [[ $(ls -A 模型) == ball.glb ]] || fail "the save left: $(ls -A 模型)"
}

# Wine takes this folder for the share \\studio\assets, so nothing leaves the machine.
a_network_share_is_no_folder_of_the_drive() {
  mkdir -p share "$WINEPREFIX/dosdevices/unc/studio"
  ln -sfn "$PWD/share" "$WINEPREFIX/dosdevices/unc/studio/assets"
  printf %s "$plate" >share/plate.obj
  run 0 optimize '\\studio\assets\*.obj' -o '\\studio\assets\copy.ply'
  run 0 optimize '\\studio\assets\copy.ply' -o '\\studio\assets\copy.ply' --ordering random
  [[ $(ls -A share | xargs) == 'copy.ply plate.obj' ]] || fail "the share holds: $(ls -A share)"
}

wildcards_are_expanded() {
  mkdir -p props/{a,b}
  local name
  for name in two.obj ONE.OBJ .hidden.obj other.objx -dash.obj props/a/x.obj props/b/x.obj props/b/y.obj; do
    printf %s "$plate" >"./$name"
  done
  run 0 analyze '*.obj' --json
  says 'map(.model.path) == [".\\-dash.obj", "ONE.OBJ", "two.obj"]'
  run 0 analyze 'props\?\x*' --json
  says 'map(.model.path) == ["props\\a\\x.obj", "props\\b\\x.obj"]'
  run 1 analyze '*.glb'
  holds '*.glb' err
}

draco_is_linked_in() {
  cp "$root/tests/fuzz/seeds/gltf/draco.glb" .
  run 0 optimize draco.glb -o plain.obj
  holds 'f ' plain.obj
}

# `script` gives Wine a terminal, which it passes on as a console.
a_console_shows_every_character() {
  printf %s "$plate" >'Würfel.obj'
  script --quiet --return --command "wine '$program' analyze Würfel.obj" screen >/dev/null </dev/null
  holds 'Würfel.obj:' screen
}

bench_and_probe_count_what_the_driver_shades() {
  run 0 probe --json
  says '.[0].cache == "llvmpipe"'
  run 0 bench sample:sphere --ordering random,fan --frames 2 --instances 1 --size 64x48 --json
  says '.[0].results | map({(.ordering): .invocations_per_triangle}) | add | .fan * 1.5 < .random'
}

title_holds() { xdotool search --name triorder getwindowname | grep -Fq -- "$1"; }

the_viewer_takes_clicks_saves_and_remembers() {
  local -r settings=$(winepath "$(wine cmd /c 'echo %APPDATA%' | tr -d '\r')")/triorder/settings.json
  rm -f "$settings"
  printf %s "$plate" >'Würfel.obj'
  wine "$program" 'Würfel.obj' >out 2>err </dev/null &
  eventually title_holds 'Würfel.obj - universal, ACMR'
  local -r window=$(xdotool search --name triorder)
  xdotool windowfocus "$window" mousemove --window "$window" 60 274 sleep 0.5 mousedown 1 sleep 0.3 mouseup 1
  eventually title_holds 'Würfel.obj - file, ACMR'
  # The dialog is Wine's version of the system's, a window of its own.
  xdotool key s
  eventually xdotool search --onlyvisible --name 'Save in the order' windowfocus --sync
  xdotool sleep 1 key Home shift+End type saved.obj
  xdotool key Return
  eventually test -s saved.obj
  xdotool windowfocus --sync "$window" key ctrl+q
  wait $! || fail "the viewer ended with $?: $(cat err)"
  holds 'Würfel.obj' "$settings"
}

# Every command, flag and JSON key of release 1.0.0.
the_commands_are_those_of_other_systems() {
  # That script takes the display away, and takes the driver away by a variable of EGL's.
  cat >triorder <<END
#!/bin/sh
[ -n "\$__EGL_VENDOR_LIBRARY_FILENAMES" ] && exec env -u DISPLAY wine '$program' "\$@"
DISPLAY='$DISPLAY' XAUTHORITY='$XAUTHORITY' exec wine '$program' "\$@"
END
  chmod +x triorder
  bash "$root/tests/compatibility/check.sh" commands triorder
}

checks=(the_zip_needs_nothing_installed output_is_utf8_with_unix_line_ends optimize_replaces_a_file_by_a_windows_path
  a_network_share_is_no_folder_of_the_drive wildcards_are_expanded bench_and_probe_count_what_the_driver_shades
  the_viewer_takes_clicks_saves_and_remembers draco_is_linked_in)
[[ ${2:-} == short ]] || checks+=(the_commands_are_those_of_other_systems)
# This comes last, since the end of its terminal takes Wine's desktop along.
checks+=(a_console_shows_every_character)
[[ -z ${CHECKS:-} ]] || read -r -a checks <<<"$CHECKS"

# Otherwise Wine would start anew for each command.
wineserver --persistent
for check in "${checks[@]}"; do
  mkdir "$scratch/$check"
  cd "$scratch/$check"
  "$check"
  echo "Passed: ${check//_/ }"
done
