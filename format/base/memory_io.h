// Sources and sinks in memory.
#pragma once

#include <utility>

#include "format/base/io.h"

namespace ssmar::format {

// Does not own its bytes.
class MemorySource final : public Source {
 public:
  enum class Access : std::uint8_t { kRandom, kLikePipe };

  explicit MemorySource(ByteView bytes, Access access = Access::kRandom) : bytes_(bytes), access_(access) {}

  std::size_t read(Buffer buffer) override;
  std::optional<std::uint64_t> size() override;
  void seek(std::uint64_t offset) override;
  std::uint64_t skip(std::uint64_t count) override;

 private:
  ByteView bytes_;
  Access access_;
  std::size_t offset_ = 0;
};

class MemoryStorage final : public Storage {
 public:
  explicit MemoryStorage(Bytes bytes = {}) : bytes_(std::move(bytes)) {}

  Bytes& bytes() { return bytes_; }

  std::uint64_t size() override { return bytes_.size(); }
  std::size_t read_at(std::uint64_t offset, Buffer buffer) override;
  void write_at(std::uint64_t offset, ByteView bytes) override;
  void truncate(std::uint64_t size) override { bytes_.resize(size); }
  void sync() override {}

 private:
  Bytes bytes_;
};

}  // namespace ssmar::format
