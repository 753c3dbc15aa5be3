// Base64 (RFC 4648) in one line, or in lines of one length with the same bytes between them.
#pragma once

#include <optional>

#include "format/base/io.h"

namespace ssmar::format {

struct Base64Layout {
  static constexpr std::size_t kMaxSeparatorBytes = 32;

  void write(Bytes& out) const;
  static Base64Layout read(ByteReader& in);  // throws DamagedArchive

  std::uint64_t encoded_size(std::uint64_t plain_size) const;
  void encode(ByteView plain, Bytes& out) const;
  Bytes decode(ByteView encoded) const;  // of a Base64Run

  std::size_t line = 0;  // characters, a multiple of 4; 0 for one line
  ByteView separator;
};

struct Base64Run {
  std::size_t begin = 0;
  std::size_t end = 0;
  Base64Layout layout;
};

// The first run from `from` on that is long and varied enough not to be words, hex digits or a genome.
std::optional<Base64Run> find_base64(ByteView data, std::size_t from);

}  // namespace ssmar::format
