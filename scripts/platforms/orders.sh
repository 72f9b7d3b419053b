# shellcheck shell=bash
# Builds triorder::reorder with four toolchains, and once without vector extensions, as MSVC would. Then it
# compares the orders that they give, byte for byte.
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

readonly built=$root/build/orders scan=/usr/share/glmark2/models/bunny.obj

# write_orders NAME LAUNCHER CMAKE_OPTION...: leaves that platform's orders in build/orders/NAME/orders.
write_orders() {
  local -r folder=$built/$1 launcher=$2
  cmake -S "$root/tests/platforms" -B "$folder" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_UNITY_BUILD=ON -DCMAKE_RUNTIME_OUTPUT_DIRECTORY="$folder/bin" "${@:3}" >&2
  cmake --build "$folder" --parallel "$cores" >&2
  rm -rf "$folder/orders"
  mkdir "$folder/orders"
  (cd "$folder/orders" && "$launcher" "$folder"/bin/write_orders* "$scan")
}

install_packages mingw orders
start_wine
write_orders gcc env -DCMAKE_CXX_COMPILER=g++
write_orders no-vectors env -DCMAKE_CXX_COMPILER=g++ -DCMAKE_CXX_FLAGS=-DTRIORDER_NO_VECTORS
write_orders clang-libc++ env -DCMAKE_CXX_COMPILER=clang++-19 -DCMAKE_CXX_FLAGS=-stdlib=libc++
write_orders windows wine -DCMAKE_TOOLCHAIN_FILE="$root/scripts/platforms/mingw.cmake"
write_orders arm64 qemu-aarch64 -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
  -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_EXE_LINKER_FLAGS=-static

count=$(find "$built/gcc/orders" -type f -size +0 | wc -l)
((count > 0)) || fail "GCC's build wrote no order"
same=true
for platform in no-vectors clang-libc++ windows arm64; do
  if diff --brief --recursive "$built/gcc/orders" "$built/$platform/orders"; then
    echo "$platform: all $count orders are the same as GCC's"
  else
    same=false
  fi
done
$same || fail "the orders differ between platforms"
