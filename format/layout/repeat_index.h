// What lets an append find repeats without decoding everything. See spec/repeats.md.
#pragma once

#include <array>
#include <vector>

#include "codec/bytes.h"

namespace ssmar::format {

using Digest = std::array<std::uint8_t, 16>;

// A long run of the archive's stream, which is all that its extents take from blocks, in order.
struct Stretch {
  static constexpr std::uint32_t kMaxBytes = std::uint32_t{2} << 20;

  std::uint64_t position = 0;
  std::uint32_t length = 0;
  std::uint32_t key = 0;  // of its start
  Digest digest{};

  bool operator==(const Stretch&) const = default;
};

// The lowest keys among a block's anchors, in rising order: a fair sample of its content.
using Sketch = std::vector<std::uint32_t>;

// It follows the blocks of its batch.
struct RepeatIndex {
  std::vector<Sketch> sketches;    // for each of those blocks
  std::vector<Stretch> stretches;  // in order

  // `stream_end` is where the stream stands after the batch.
  Bytes write(std::uint64_t stream_end) const;
  static RepeatIndex read(ByteView payload, std::size_t blocks,
                          std::uint64_t stream_end);  // throws DamagedArchive

  bool operator==(const RepeatIndex&) const = default;
};

}  // namespace ssmar::format
