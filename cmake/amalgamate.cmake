# A script that writes triorder_reorder.h, and the files SOURCES as one triorder_reorder.cpp, into the folder OUTPUT.
cmake_minimum_required(VERSION 3.21)
cmake_path(GET CMAKE_CURRENT_LIST_DIR PARENT_PATH root)

# Sets `result` to the text of `file`, with each of the project's includes replaced by the text that it names.
# Source code is full of semicolons, so it is only ever handled in quotes, and never as a list.
function(expand file result)
  set(${result} "" PARENT_SCOPE)
  get_property(expanded GLOBAL PROPERTY expanded_headers)
  if(file IN_LIST expanded)
    return()
  endif()
  file(READ "${file}" rest)
  if(rest MATCHES "#pragma once\n")
    set_property(GLOBAL APPEND PROPERTY expanded_headers "${file}")
    string(REPLACE "#pragma once\n" "" rest "${rest}")
  endif()

  file(RELATIVE_PATH shown "${root}" "${file}")
  set(rest "// ---- ${shown}\n${rest}")
  set(text "")
  while(rest MATCHES "\n#include \"([^\"]+)\"[^\n]*")
    set(line "${CMAKE_MATCH_0}")
    set(name "${CMAKE_MATCH_1}")
    string(FIND "${rest}" "${line}" start)
    string(LENGTH "${line}" length)
    math(EXPR end "${start} + ${length}")
    string(SUBSTRING "${rest}" 0 ${start} before)
    string(SUBSTRING "${rest}" ${end} -1 rest)

    if(name STREQUAL "triorder/reorder.h")
      set(included "")  # The .cpp includes it at its top.
    elseif(name MATCHES "^triorder/")
      expand("${root}/core/include/${name}" included)
    else()
      expand("${root}/core/src/${name}" included)
    endif()
    string(APPEND text "${before}")
    if(NOT included STREQUAL "")
      string(APPEND text "\n${included}// ---- ${shown}, continued")
    endif()
  endwhile()
  set(${result} "${text}${rest}" PARENT_SCOPE)
endfunction()

file(READ "${root}/LICENSE" licence)
set(banner "/* triorder ${VERSION}: triorder::reorder as one header and one source file. Generated, so do not edit it.

Compile triorder_reorder.cpp as C++20, with exceptions. Define NDEBUG to drop its assertions. With GCC and Clang,
-ffp-contract=off keeps the order the same on every processor.

${licence}*/\n")

file(READ "${root}/core/include/triorder/reorder.h" header)
file(WRITE "${OUTPUT}/triorder_reorder.h" "${banner}${header}")

set(whole "${banner}#include \"triorder_reorder.h\"

#ifdef __GNUC__
#pragma GCC diagnostic ignored \"-Wmissing-field-initializers\"  // What is left out has a default.
#endif
")
foreach(source IN LISTS SOURCES)
  expand("${source}" text)
  string(APPEND whole "\n${text}")
endforeach()
file(WRITE "${OUTPUT}/triorder_reorder.cpp" "${whole}")
