// The first bytes of an archive, and the label that follows them in a part.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "codec/bytes.h"
#include "format/base/resources.h"

namespace ssmar::format {

inline constexpr std::uint16_t kFormatVersion = 1;

struct FileHeader {
  static constexpr std::size_t kBytes = 20;
  static constexpr std::uint16_t kMaxGenerations = 0xffff;

  bool part = false;
  bool appending = false;         // bytes after the last generation are an append's, and to be ignored
  std::uint16_t generations = 1;  // how many trailers there are
  std::uint16_t recovery_percent = 0;
  // How far back repeats may point, in plain bytes of blocks. It is stored as a power of two, rounded up.
  std::uint64_t window = 0;
  bool encrypted = false;

  Bytes write() const;
  // None if `start` does not begin with a sound header. Throws UnsupportedArchive.
  static std::optional<FileHeader> read(ByteView start);
};

// Whether `start` could be a header that is cut short or has a wrong byte or two.
bool resembles_file_header(ByteView start);

// How many of a file's first bytes other_format_of looks at.
inline constexpr std::size_t kSignatureBytes = 262;
std::string other_format_of(ByteView start);  // see NotAnArchive::other_format

struct PartLabel {
  static constexpr std::size_t kBytes = 16;

  Shard shard;
  std::uint64_t plan = 0;  // equal in parts that belong together

  Bytes write() const;
  static PartLabel read(ByteView payload);  // throws DamagedArchive
};

}  // namespace ssmar::format
