// Compiler extensions. Each only makes things faster, and the code is right without it.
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

namespace triorder {

/// Starts to load memory that will soon be read.
inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
  __builtin_prefetch(address);
#endif
}

}  // namespace triorder
