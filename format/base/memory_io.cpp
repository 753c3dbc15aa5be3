#include "format/base/memory_io.h"

#include <algorithm>

namespace ssmar::format {
namespace {

std::size_t copy_from(ByteView bytes, std::uint64_t offset, Buffer buffer) {
  if (offset >= bytes.size()) return 0;
  const ByteView part = bytes.subspan(offset, std::min<std::uint64_t>(buffer.size(), bytes.size() - offset));
  std::copy(part.begin(), part.end(), buffer.begin());
  return part.size();
}

}  // namespace

std::size_t MemorySource::read(Buffer buffer) {
  const std::size_t got = copy_from(bytes_, offset_, buffer);
  offset_ += got;
  return got;
}

std::optional<std::uint64_t> MemorySource::size() {
  if (access_ == Access::kLikePipe) return std::nullopt;
  return bytes_.size();
}

void MemorySource::seek(std::uint64_t offset) {
  if (access_ == Access::kLikePipe) Source::seek(offset);
  offset_ = offset;
}

std::uint64_t MemorySource::skip(std::uint64_t count) {
  return access_ == Access::kLikePipe ? Source::skip(count) : skip_by_seeking(offset_, count);
}

std::size_t MemoryStorage::read_at(std::uint64_t offset, Buffer buffer) {
  return copy_from(bytes_, offset, buffer);
}

void MemoryStorage::write_at(std::uint64_t offset, ByteView bytes) {
  if (bytes_.size() < offset + bytes.size()) bytes_.resize(offset + bytes.size());
  std::copy(bytes.begin(), bytes.end(), Buffer(bytes_).subspan(offset).begin());
}

}  // namespace ssmar::format
