# A library that tests preload into the program. It stands between that and Mesa, and plays a GPU.
add_library(fake_gpu MODULE driver.cpp simulation.cpp)
triorder_target(fake_gpu)
target_include_directories(fake_gpu PRIVATE ${PROJECT_SOURCE_DIR}/core/src)
target_include_directories(fake_gpu SYSTEM PRIVATE ${TRIORDER_EGL_INCLUDE} ${PROJECT_BINARY_DIR}/glad/include)
target_link_libraries(fake_gpu PRIVATE triorder::reorder ${CMAKE_DL_LIBS})
target_compile_options(fake_gpu PRIVATE -O0)
add_dependencies(fake_gpu triorder_glad)

add_dependencies(app_tests fake_gpu)
target_sources(app_tests PRIVATE bench_test.cpp window_test.cpp)
target_compile_definitions(app_tests PRIVATE TRIORDER_FAKE_GPU="$<TARGET_FILE:fake_gpu>")
