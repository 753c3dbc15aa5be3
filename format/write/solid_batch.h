// Gathers whole members until they fill a block. Identical files in it are stored once.
#pragma once

#include <map>
#include <optional>

#include "format/write/batch_encoder.h"

namespace ssmar::format {

class SolidBatch {
 public:
  struct Place {
    std::size_t item = 0;
    std::size_t member = 0;
  };

  explicit SolidBatch(BatchEncoder& encoder) : encoder_(encoder) {}

  bool empty() const { return batch_.items.empty(); }
  std::size_t plain_size() const { return plain_.size(); }
  void reserve(std::size_t bytes) { plain_.reserve(bytes); }

  // Takes `member` unless there is no room. An empty batch has room for any member that fits a block.
  std::optional<Place> add(Member& member, ByteView content, Nature nature);
  bool add_link(Place place, const std::string& name);

  void flush();

 private:
  struct Original {
    std::size_t item;
    std::size_t offset;
  };

  bool is_copy(const Original& original, const Entry& entry, ByteView content) const;

  BatchEncoder& encoder_;
  Batch batch_;
  Bytes plain_;
  Nature nature_;
  std::uint64_t weight_ = 0;
  std::map<std::uint64_t, Original> originals_;  // by checksum
};

}  // namespace ssmar::format
