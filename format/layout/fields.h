// Fields that several records have.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "codec/bytes.h"

namespace ssmar::format {

inline void append_text(Bytes& out, std::string_view text) {
  append_varint(out, text.size());
  append(out, as_bytes(text));
}

inline std::string read_text(ByteReader& in) { return std::string(as_text(in.take(in.varint()))); }

// Differences wrap around, and small ones of either sign are short.
inline void append_step(Bytes& out, std::uint64_t& last, std::uint64_t value) {
  const std::uint64_t step = value - std::exchange(last, value);
  append_varint(out, (step << 1) ^ (0 - (step >> 63)));
}

inline std::uint64_t read_step(ByteReader& in, std::uint64_t& last) {
  const std::uint64_t folded = in.varint();
  return last += (folded >> 1) ^ (0 - (folded & 1));
}

}  // namespace ssmar::format
