#!/usr/bin/env bash
# Installs what is missing, builds everything, and runs the tests.
# Warnings are errors only where CI is set, so that a newer compiler stops no user.
# Arguments go to ctest, such as -R Viewer.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

install_packages run test
build "$root/build" all -DTRIORDER_TESTS=ON -DTRIORDER_TOOLS=ON -DTRIORDER_WERROR="${CI:-OFF}"
ctest --test-dir "$root/build" --parallel "$cores" --output-on-failure --no-tests=error "$@"
