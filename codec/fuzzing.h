#pragma once

#include <cstddef>

namespace ssmar::codec {

// Set by fuzz/run. Nothing that depends on it changes a result.
#if defined(SSMAR_FUZZING)
inline constexpr bool kFuzzing = true;
#else
inline constexpr bool kFuzzing = false;
#endif

// For indices that the sanitizers cannot see through. Free in other builds.
inline void check_index(std::size_t index, std::size_t size) {
  if (kFuzzing && index >= size) __builtin_trap();
}

}  // namespace ssmar::codec
