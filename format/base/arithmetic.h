// Sums and quotients that hold for any field an archive may contain.
#pragma once

#include <cstdint>
#include <limits>

namespace ssmar::format {

constexpr std::uint64_t divide_up(std::uint64_t total, std::uint64_t part) {
  return total / part + (total % part != 0 ? 1 : 0);
}

constexpr std::uint64_t saturating_add(std::uint64_t a, std::uint64_t b) {
  return a + b < a ? std::numeric_limits<std::uint64_t>::max() : a + b;
}

}  // namespace ssmar::format
