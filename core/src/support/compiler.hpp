// Compiler extensions. Each has a fallback in standard C++.
#pragma once

// GCC's vector types, which Clang has too. TRIORDER_NO_VECTORS turns them off, to test the plain code.
#if defined(__GNUC__) && !defined(TRIORDER_NO_VECTORS)
#define TRIORDER_VECTORS
#endif

// For a function in the innermost loop of a search, whose state should stay in registers.
#ifdef __GNUC__
#define TRIORDER_INLINE [[gnu::always_inline]] inline
#else
#define TRIORDER_INLINE inline
#endif

// Has an executable call a function before its shared libraries are initialised. The fallback does nothing.
#if defined(__GNUC__) && defined(__ELF__)
#define TRIORDER_BEFORE_LIBRARIES(function) \
  [[gnu::section(".preinit_array"), gnu::used]] static void (*const before_libraries)() = function
#else
#define TRIORDER_BEFORE_LIBRARIES(function) static_assert(true)
#endif

namespace triorder {

/// Starts to load memory that will soon be read.
inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
  __builtin_prefetch(address);
#endif
}

}  // namespace triorder
