#!/usr/bin/env bash
# Builds the fuzzers and replays their seeds. With a number of seconds, fuzzes each parser for that long instead:
# all six, or the formats that follow. A faulty input is left in build-fuzz/ as FORMAT-crash-HASH or the like.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

if (($# > 0)) && [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
  echo "Usage: $0 [SECONDS [FORMAT...]]" >&2
  exit 2
fi
readonly seconds=${1:-} fuzzers=$root/build-fuzz seeds=$root/tests/fuzz/seeds
formats=("${@:2}")
((${#formats[@]} > 0)) || formats=(obj ply off stl vrml gltf)
for format in "${formats[@]}"; do
  if [[ ! -d $seeds/$format ]]; then
    echo "There is no fuzzer for '$format': give obj, ply, off, stl, vrml or gltf." >&2
    exit 2
  fi
done

install_packages run fuzz
build "$fuzzers" fuzzers -DCMAKE_CXX_COMPILER=clang++-19 -DCMAKE_BUILD_TYPE=None -DCMAKE_UNITY_BUILD=ON \
  -DTRIORDER_FUZZ=ON -DTRIORDER_APP=OFF -DTRIORDER_INSTALL=OFF -DTRIORDER_WERROR=ON
for format in "${formats[@]}"; do
  if [[ -z $seconds ]]; then
    "$fuzzers/fuzz-$format" "$seeds/$format"/*
  else
    mkdir -p "$fuzzers/corpus/$format"
    "$fuzzers/fuzz-$format" -max_total_time="$seconds" -timeout=60 -artifact_prefix="$fuzzers/$format-" \
      "$fuzzers/corpus/$format" "$seeds/$format"
  fi
done
