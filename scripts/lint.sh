#!/usr/bin/env bash
# Checks the includes, and runs clang-format and clang-tidy on all code.
# It reads the build that scripts/test.sh leaves.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

# tidy FILE...: checks the files as one translation unit. Nearly all of clang-tidy's time goes to the
# libraries' headers, so a folder takes little longer than a file. Names local to a file must therefore be
# unique in its folder.
tidy() {
  local -a others=()
  local file
  for file in "${@:2}"; do others+=("--extra-arg=-include$PWD/$file"); done
  clang-tidy-19 -p build --quiet --extra-arg=-w "${others[@]}" "$1" 2>&1 | { grep -v ' generated\.$' || true; }
  return "${PIPESTATUS[0]}"
}
export -f tidy

# One line for each run: a folder, or a file that has an entry point, a target or a language standard of its own.
units() {
  local -r alone='^(tools/|tests/(compatibility|fuzz|package|platforms)/|tests/fake_gpu/(driver|simulation)|core/src/strips/matching\.cpp)'
  local -r sources=$(find core app tests tools -name '*.cpp' ! -name '*_windows.cpp' | sort)
  local folder
  for folder in $(grep -Ev "$alone" <<<"$sources" | xargs dirname | sort -u); do
    grep -Ev "$alone" <<<"$sources" | grep "^$folder/[^/]*$" | xargs
  done
  grep -E "$alone" <<<"$sources"
}

install_packages lint
cd "$root"
scripts/check_includes.sh
python3 -B scripts/manual/write.py --check
find core app tests tools docs/examples \( -name '*.[ch]pp' -o -name '*.[ch]' \) -print0 |
  xargs -0 clang-format-19 --dry-run --Werror
units | xargs -L 1 -P "$cores" bash -c 'tidy "$@"' tidy
