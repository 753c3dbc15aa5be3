// A file's data is a list of extents. See "Extents" in spec/repeats.md.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

namespace ssmar::format {

// Blocks are numbered from 0: within a batch its own come first, and within an archive they count on.
using BlockNumber = std::uint32_t;

// Some bytes of a block, once or several times in a row; or a wrapper around the extents after it.
struct Extent {
  static constexpr BlockNumber kWrapper = std::numeric_limits<BlockNumber>::max();
  static constexpr BlockNumber kLost = kWrapper - 1;  // damage hides which block it was

  BlockNumber block = 0;
  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  std::uint32_t times = 1;

  // `length` bytes that are rebuilt from those of the next `count` extents, of which none is a wrapper.
  static Extent wrapper(std::uint32_t length, std::uint32_t count) { return {kWrapper, count, length, 1}; }

  bool is_wrapper() const { return block == kWrapper; }
  std::uint32_t wrapped_count() const { return offset; }
  std::uint64_t end() const { return std::uint64_t{offset} + length; }
  std::uint64_t size() const { return std::uint64_t{length} * times; }

  bool operator==(const Extent&) const = default;
};

// Of a wrapper, and of what is in it. A reader holds both in memory.
inline constexpr std::uint32_t kMaxWrapperBytes = std::uint32_t{1} << 26;

// What a wrapper may hold, and what all the steps of its recipe may make together. This bounds a reader's
// time and memory by what it writes out.
constexpr std::uint64_t most_inside(std::uint64_t wrapper_bytes) {
  return std::min<std::uint64_t>(kMaxWrapperBytes, (64 << 10) + 2048 * wrapper_bytes);
}

// Adds `extent`, joined with the last of those from `first` on if it goes on from there or says the same
// again.
void append_joining(std::vector<Extent>& extents, Extent extent, std::size_t first = 0);

}  // namespace ssmar::format
