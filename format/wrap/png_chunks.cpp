#include "format/wrap/png_chunks.h"

#include <algorithm>

#include "format/base/arithmetic.h"
#include "format/wrap/trailers.h"

namespace ssmar::format {
namespace {

constexpr std::size_t kFrameBytes = kPngChunkHeadBytes + 4;

void write_chunk(ByteView data, Bytes& out) {
  append_big_endian(out, static_cast<std::uint32_t>(data.size()));
  append(out, as_bytes(kPngDataType));
  append(out, data);
  append_big_endian(out, crc32_of(ByteView(out).last(kPngDataType.size() + data.size())));
}

}  // namespace

PngChunks PngChunks::read(ByteView data) {
  PngChunks chunks;
  for (Bytes again; data.size() > kFrameBytes; data = data.subspan(again.size())) {
    std::size_t size = 0;
    for (const std::uint8_t byte : data.first(4)) size = size << 8 | byte;
    if (size == 0 || size > data.size() - kFrameBytes || (chunks.length > 0 && size > chunks.chunk_size))
      break;
    const ByteView content = data.subspan(kPngChunkHeadBytes, size);
    again.clear();
    write_chunk(content, again);
    if (!as_text(data).starts_with(as_text(again))) break;
    append(chunks.joined, content);
    chunks.chunk_size = std::max(chunks.chunk_size, size);
    chunks.length += again.size();
    if (size < chunks.chunk_size) break;
  }
  return chunks;
}

std::uint64_t size_in_png_chunks(std::uint64_t joined_size, std::uint64_t chunk_size) {
  return joined_size + divide_up(joined_size, chunk_size) * kFrameBytes;
}

void write_png_chunks(ByteView joined, std::size_t chunk_size, Bytes& out) {
  for (std::size_t at = 0; at < joined.size(); at += chunk_size)
    write_chunk(joined.subspan(at, std::min(chunk_size, joined.size() - at)), out);
}

}  // namespace ssmar::format
