# A user's project in C alone. It takes triorder from the git URL FETCH_FROM, or else from an installed package.
cmake_minimum_required(VERSION 3.21)
project(c_consumer LANGUAGES C)

if(FETCH_FROM)
  include(FetchContent)
  set(TRIORDER_CORE OFF)
  FetchContent_Declare(triorder GIT_REPOSITORY ${FETCH_FROM} GIT_TAG main)
  FetchContent_MakeAvailable(triorder)
else()
  find_package(triorder 1.0 REQUIRED COMPONENTS reorder ${MORE_COMPONENTS})
endif()

add_executable(orders orders.c)
set_target_properties(orders PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_link_libraries(orders PRIVATE triorder::reorder)

# The static library is position-independent, so it can go into a plug-in.
add_library(plugin SHARED orders.c)
target_link_libraries(plugin PRIVATE triorder::reorder)
