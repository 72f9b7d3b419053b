# Each source file here is one developer program: tools/NAME.cpp builds triorder-NAME.
file(GLOB programs CONFIGURE_DEPENDS *.cpp)
foreach(source ${programs})
  cmake_path(GET source STEM name)
  string(REPLACE "_" "-" name triorder-${name})
  add_executable(${name} ${source})
  triorder_target(${name})
  target_link_libraries(${name} PRIVATE triorder_nets meshoptimizer::meshoptimizer tinyobjloader::tinyobjloader)
endforeach()
