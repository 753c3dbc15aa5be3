// A PNG's zlib stream is cut into IDAT chunks, all of one size but the last.
#pragma once

#include "format/base/io.h"

namespace ssmar::format {

inline constexpr std::string_view kPngDataType = "IDAT";
inline constexpr std::size_t kPngChunkHeadBytes = 8;

struct PngChunks {
  static PngChunks read(ByteView data);  // as many as are whole and sound, from its start

  Bytes joined;
  std::size_t chunk_size = 0;
  std::size_t length = 0;  // that they take
};

std::uint64_t size_in_png_chunks(std::uint64_t joined_size, std::uint64_t chunk_size);
void write_png_chunks(ByteView joined, std::size_t chunk_size, Bytes& out);

}  // namespace ssmar::format
