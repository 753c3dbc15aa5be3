// When a generation was made. See "Notes" in spec/container.md.
#pragma once

#include "codec/bytes.h"

namespace ssmar::format {

struct GenerationNote {
  std::int64_t seconds = 0;  // since 1970, UTC

  Bytes write() const {
    Bytes out;
    append_fixed(out, static_cast<std::uint64_t>(seconds));
    return out;
  }

  static GenerationNote read(ByteView payload) {
    return {static_cast<std::int64_t>(ByteReader(payload).fixed<std::uint64_t>())};
  }
};

}  // namespace ssmar::format
