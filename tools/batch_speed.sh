#!/usr/bin/env bash
# batch_speed.sh TRIORDER [MODEL.glb...]: times a folder of 1,000 small files on one core and on two, and
# `--ordering fan` against gltfpack run on each file. The files are copies of the models, which must name no others.
set -euo pipefail
export LC_ALL=C

if (($# == 0)) || ! command -v gltfpack >/dev/null; then
  echo "Usage: $0 TRIORDER [MODEL.glb...]. It needs gltfpack. FILES and ROUNDS change 1000 and 3." >&2
  exit 2
fi
readonly triorder=$1 files=${FILES:-1000} rounds=${ROUNDS:-3}
models=("${@:2}")
((${#models[@]} > 0)) || models=("$(dirname "${BASH_SOURCE[0]}")/../assets/models/shuffled-sphere.glb")
work=$(mktemp -d)
readonly work
trap 'rm -rf "$work"' EXIT
mkdir "$work/in"
for ((i = 0; i < files; ++i)); do cp "${models[i % ${#models[@]}]}" "$work/in/$i.glb"; done

# Prints the shortest wall time of a command, which finds an empty output folder in each round.
seconds() {
  local round start
  for ((round = 0; round < rounds; ++round)); do
    rm -rf "$work/out"
    mkdir "$work/out"
    start=$EPOCHREALTIME
    "$@" >/dev/null || return
    echo "$start $EPOCHREALTIME"
  done | awk 'NR == 1 || $2 - $1 < best { best = $2 - $1 } END { print best }'
}

# Without quantising, gltfpack does the least that it can.
gltfpack_each() {
  local file
  for file in "$work"/in/*; do gltfpack -noq -i "$file" -o "$work/out/${file##*/}" || return; done
}

# row NAME SLOWER FASTER
row() {
  awk -v name="$1" -v a="$2" -v b="$3" 'BEGIN { printf "%-50s %8.2f s %8.2f s %6.2f times\n", name, a, b, a / b }'
}

echo "$files files, wall time, best of $rounds"
for command in analyze optimize "optimize --ordering fan"; do
  read -r -a arguments <<<"$command"
  [[ $command == analyze ]] || arguments+=(-o "$work/out")
  one=$(seconds "$triorder" "${arguments[@]}" "$work/in" --quiet --threads 1)
  two=$(seconds "$triorder" "${arguments[@]}" "$work/in" --quiet --threads 2)
  row "$command: one thread, two" "$one" "$two"
done
peer=$(seconds gltfpack_each)
row "gltfpack on each file, fan on one thread" "$peer" "$one"
row "gltfpack on each file, fan on two threads" "$peer" "$two"
