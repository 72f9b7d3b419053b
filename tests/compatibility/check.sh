#!/usr/bin/env bash
# check.sh commands|stored_files PROGRAM: uses PROGRAM as scripts and files of release 1.0.0 do.
# That release wrote shapes.txt, as the output of `check.sh shapes`, and the model and the three formats in stored/.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
program=$(realpath "$2")
scratch=$(mktemp -d)
readonly here program scratch check=$1
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$here"/stored/* .
unset DISPLAY WAYLAND_DISPLAY
export XDG_CONFIG_HOME=$scratch
launcher=()

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

on_display() {
  local launcher=(xvfb-run -a -s '-noreset -screen 0 1280x720x24')
  "$@"
}

# The shape of some JSON: the keys of each object in order, and the type of each value that is not null.
readonly json_shape='
  def shape($path):
    if type == "object" then "keys \($path) \(keys_unsorted | join(",")),",
      (to_entries[] | .key as $key | .value | shape("\($path).\($key)"))
    elif type == "array" then "type \($path) array", (.[] | shape("\($path)[]"))
    elif type == "null" then empty
    else "type \($path) \(type)" end;
  shape($name)'

# run NAME EXIT_STATUS ARGUMENT...: prints the shape of the command's JSON or CSV.
run() {
  local status=0
  "${launcher[@]}" "$program" "${@:3}" >stdout 2>stderr </dev/null || status=$?
  ((status == $2)) || fail "triorder ${*:3} ended with $status, not $2: $(cat stderr)"
  if [[ " $* " == *" --json "* ]]; then jq -r --arg name "$1" "$json_shape" stdout | sort -u; fi
  if [[ " $* " == *" --csv "* ]]; then echo "keys $1 $(head -n 1 stdout),"; fi
}

shapes() { source "$here/commands.sh"; }

# Keys and columns may be added, but only after the old ones. A value may be null, but not of another type.
commands() {
  shapes >now
  awk '
    NR == FNR { seen[$1, $2] = seen[$1, $2] "\n" $3; next }
    $1 == "type" && !(($1, $2) in seen) { next }
    index(seen[$1, $2], "\n" $3) == 0 { print "1.0.0 had: " $0 "\nnow there is:" seen[$1, $2]; failed = 1 }
    END { exit failed }' now "$here/shapes.txt" || fail "the output has changed its shape"
}

# says FILTER: the last command's JSON passes this test of jq's.
says() { jq -e "$1" stdout >/dev/null || fail "expected $1 of $(cat stdout)"; }

stored_files() {
  run records 0 lod model.obj --ordering file --records model.records --save-records again.records --json >/dev/null
  says '.levels[-1].triangles == 8'
  diff <(grep '^[0-9]' model.records) <(grep '^[0-9]' again.records) || fail "the records were not read whole"

  run stack 0 stack model.obj --run model.stack --json >/dev/null
  says '.pushes == 90 and .max_stack == 6'

  # Opening a model makes the viewer write its settings again, with all that it has read.
  mkdir triorder
  cp settings.json triorder
  # shellcheck disable=SC2016
  xvfb-run -a -s '-noreset -screen 0 1280x720x24' bash -c '
    "$0" model.obj &
    for ((tries = 0; tries < 1200; ++tries)); do grep -q model.obj triorder/settings.json && break || sleep 0.1; done
    kill $! && wait' "$program"
  jq --slurpfile old settings.json '{old: $old[0], new: .}' triorder/settings.json >stdout
  says '.new.recent[1:] == .old.recent'
  says '.new as $new | .old | del(.version, .recent) | to_entries | all($new[.key] == .value)'
}

"$check"
