#include "format/layout/repeat_index.h"

#include <algorithm>
#include <limits>

#include "format/base/errors.h"

namespace ssmar::format {

Bytes RepeatIndex::write(std::uint64_t stream_end) const {
  Bytes out;
  for (const Sketch& sketch : sketches) {
    append_varint(out, sketch.size());
    std::uint32_t last = 0;
    for (const std::uint32_t key : sketch) append_varint(out, key - std::exchange(last, key));
  }
  for (std::size_t left = stretches.size(); left > 0; --left) {
    const Stretch& stretch = stretches[left - 1];
    append_varint(out, stream_end - stretch.position - stretch.length);
    append_varint(out, stretch.length);
    append_fixed(out, stretch.key);
    append(out, stretch.digest);
    stream_end = stretch.position;
  }
  return out;
}

RepeatIndex RepeatIndex::read(ByteView payload, std::size_t blocks, std::uint64_t stream_end) {
  ByteReader in(payload);
  RepeatIndex index;
  while (index.sketches.size() < blocks) {
    Sketch& sketch = index.sketches.emplace_back();
    std::uint32_t key = 0;
    for (std::uint64_t count = in.varint(); count > 0; --count) {
      const std::uint64_t gap = in.varint();
      require(gap <= std::numeric_limits<std::uint32_t>::max() - key, "a key is out of range");
      sketch.push_back(key += static_cast<std::uint32_t>(gap));
    }
  }
  while (!in.rest().empty()) {
    const std::uint64_t gap = in.varint();
    const std::uint64_t length = in.varint();
    require(length > 0 && length <= Stretch::kMaxBytes && gap <= stream_end && length <= stream_end - gap,
            "a stretch lies outside the archive");
    stream_end -= gap + length;
    Stretch stretch{stream_end, static_cast<std::uint32_t>(length), in.fixed<std::uint32_t>()};
    std::ranges::copy(in.take(stretch.digest.size()), stretch.digest.begin());
    index.stretches.push_back(stretch);
  }
  std::reverse(index.stretches.begin(), index.stretches.end());
  return index;
}

}  // namespace ssmar::format
