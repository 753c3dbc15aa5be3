// What a part read of the files that it shares with its neighbours. See "Parts" in spec/container.md.
#pragma once

#include "codec/bytes.h"

namespace ssmar::format {

// Each is the checksum of a file's data up to the seam, or 0 if no file was stored across it.
struct Seams {
  std::uint64_t start = 0;
  std::uint64_t end = 0;

  Bytes write() const {
    Bytes out;
    append_fixed(out, start);
    append_fixed(out, end);
    return out;
  }

  static Seams read(ByteView payload) {
    ByteReader in(payload);
    return {in.fixed<std::uint64_t>(), in.fixed<std::uint64_t>()};
  }
};

}  // namespace ssmar::format
