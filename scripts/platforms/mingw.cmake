# The toolchain for 64-bit Windows. Everything is linked statically, so that the program needs no DLL of ours.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)
# GNU's archiver and linker take minutes over the many sections of these objects, and LLVM's take seconds.
set(CMAKE_AR /usr/bin/llvm-ar-19)
set(CMAKE_RANLIB /usr/bin/llvm-ranlib-19)
# This GCC ignores -fuse-ld, so the linker is named in its specs.
file(CONFIGURE OUTPUT ${CMAKE_BINARY_DIR}/lld.specs CONTENT "*linker:\nld.lld-19\n\n")
set(CMAKE_EXE_LINKER_FLAGS_INIT "-static \"-specs=${CMAKE_BINARY_DIR}/lld.specs\"")
set(CMAKE_CROSSCOMPILING_EMULATOR wine)

# The dependencies are looked for only under the CMAKE_FIND_ROOT_PATH that the caller gives.
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
