# What `cmake --install` installs.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/triorder)
write_basic_package_version_file(triorder-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/triorder-config.cmake ${PROJECT_BINARY_DIR}/triorder-config-version.cmake
  DESTINATION ${package_folder})

# Installs a library with its CMake target and its pkg-config file. Further arguments are the flags that link it.
function(triorder_install_library target pc_name pc_description)
  get_target_property(name ${target} EXPORT_NAME)
  install(TARGETS ${target} EXPORT triorder-${name} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT triorder-${name} NAMESPACE triorder:: DESTINATION ${package_folder})
  # Paths are relative to the file, so that the installed tree can be moved.
  file(RELATIVE_PATH pc_includes ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  list(JOIN ARGN " " pc_libraries)
  configure_file(cmake/library.pc.in ${pc_name}.pc @ONLY)
  install(FILES ${PROJECT_BINARY_DIR}/${pc_name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

triorder_install_library(triorder_reorder triorder-reorder "Reorders triangles for the vertex cache: the C library"
  -ltriorder_reorder ${triorder_runtime_flags})

if(TRIORDER_CORE)
  # The installed triorder::core is a shared library made of the static ones' objects. It keeps its dependencies to
  # itself, so its users need none of their headers or CMake packages. A minor version may change the binary interface.
  add_library(triorder_shared SHARED $<TARGET_OBJECTS:triorder_core> $<TARGET_OBJECTS:triorder_reorder>)
  get_target_property(dependencies triorder_core LINK_LIBRARIES)
  target_link_libraries(triorder_shared PRIVATE ${dependencies})
  target_compile_features(triorder_shared INTERFACE cxx_std_20)
  set_target_properties(triorder_shared PROPERTIES
    OUTPUT_NAME $<$<BOOL:${WIN32}>:lib>triorder EXPORT_NAME core
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    WINDOWS_EXPORT_ALL_SYMBOLS ON INSTALL_RPATH_USE_LINK_PATH ON)
  add_dependencies(triorder_shared triorder_core)
  triorder_install_library(triorder_shared triorder "${PROJECT_DESCRIPTION}: the C++20 library" -ltriorder)
  install(DIRECTORY core/include/triorder TYPE INCLUDE)
else()
  install(FILES core/include/triorder/reorder.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/triorder)
endif()

install(FILES LICENSE TYPE DOC RENAME copyright)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

# Installs what `triorder help` prints with these flags.
function(triorder_install_help name flags destination)
  set(file ${PROJECT_BINARY_DIR}/help/${name})
  add_custom_command(OUTPUT ${file} DEPENDS triorder VERBATIM
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:triorder> "-DARGUMENTS=help ${flags}" -DOUTPUT=${file}
      -P ${PROJECT_SOURCE_DIR}/cmake/write_output.cmake)
  add_custom_target(triorder_help_${name} ALL DEPENDS ${file})
  install(FILES ${file} DESTINATION ${destination})
endfunction()

if(TRIORDER_APP)
  set_target_properties(triorder PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS triorder)
  if(UNIX AND NOT CMAKE_CROSSCOMPILING)
    triorder_install_help(triorder.1 "--man" ${CMAKE_INSTALL_MANDIR}/man1)
    triorder_install_help(triorder "--completion bash" ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
    triorder_install_help(_triorder "--completion zsh" ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
    triorder_install_help(triorder.fish "--completion fish" ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
  endif()
  install(FILES assets/triorder.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES assets/triorder.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
  install(DIRECTORY assets/models DESTINATION ${CMAKE_INSTALL_DATADIR}/triorder)
endif()
