# A project of its own, which `scripts/platforms.sh orders` builds with each toolchain.
cmake_minimum_required(VERSION 3.21)
project(triorder_orders CXX)

set(TRIORDER_CORE OFF)
add_subdirectory(../.. triorder)
add_executable(write_orders write_orders.cpp)
target_compile_features(write_orders PRIVATE cxx_std_20)
target_link_libraries(write_orders PRIVATE triorder::reorder)
