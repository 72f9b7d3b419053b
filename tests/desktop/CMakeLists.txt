find_package(X11 REQUIRED)
add_executable(x11_desktop x11_desktop.cpp)
triorder_target(x11_desktop)
target_link_libraries(x11_desktop PRIVATE X11::X11)

add_dependencies(app_tests x11_desktop)
target_sources(app_tests PRIVATE file_dialog_test.cpp habits_test.cpp)
target_compile_definitions(app_tests PRIVATE TRIORDER_X11_DESKTOP="$<TARGET_FILE:x11_desktop>")
