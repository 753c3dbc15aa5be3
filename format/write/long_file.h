// Stores a file that is longer than a block, piece by piece.
#pragma once

#include <utility>
#include <vector>

#include "format/base/checksum.h"
#include "format/write/batch_encoder.h"

namespace ssmar::format {

class LongFile {
 public:
  // `members` have identical content. A shard may start at an `offset` past the first piece.
  LongFile(BatchEncoder& encoder, std::vector<Member> members, Nature nature, std::uint64_t offset = 0)
      : encoder_(encoder), members_(std::move(members)), nature_(nature.of_pieces()), offset_(offset) {}

  // A shard that holds the last piece but not the first adds the earlier bytes here.
  RunningChecksum& running_checksum() { return checksum_; }

  void add(Bytes piece, bool last);
  void abandon();  // readers forget the pieces so far

 private:
  BatchEncoder& encoder_;
  std::vector<Member> members_;
  Nature nature_;
  std::uint64_t offset_;
  RunningChecksum checksum_;
};

}  // namespace ssmar::format
