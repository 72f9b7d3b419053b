# Defines triorder::reorder and, if it was built, triorder::core. Each is also a component that can be required.
include("${CMAKE_CURRENT_LIST_DIR}/triorder-reorder.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/triorder-core.cmake" OPTIONAL)

foreach(triorder_component ${triorder_FIND_COMPONENTS})
  if(TARGET triorder::${triorder_component})
    set(triorder_${triorder_component}_FOUND TRUE)
  elseif(triorder_FIND_REQUIRED_${triorder_component})
    set(triorder_FOUND FALSE)
    set(triorder_NOT_FOUND_MESSAGE "This installation of triorder has no component '${triorder_component}'")
  endif()
endforeach()
