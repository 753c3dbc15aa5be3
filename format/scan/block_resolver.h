// Turns the block numbers of a batch into those of the archive, and checks what only the archive can tell.
#pragma once

#include <unordered_map>

#include "format/scan/block_table.h"
#include "format/scan/scanned_batch.h"

namespace ssmar::format {

class BlockResolver {
 public:
  BlockResolver(const BlockTable& blocks, DamageLog& log) : blocks_(blocks), log_(log) {}

  // Before the batch's own blocks are in the table. An extent that leads nowhere gets Extent::kLost.
  void resolve(ScannedBatch& scanned, std::uint64_t window);

 private:
  BlockNumber find(const BlockReference& reference);

  const BlockTable& blocks_;
  DamageLog& log_;
  std::unordered_map<std::uint32_t, BlockNumber> by_tag_;  // filled only once there is damage
  BlockNumber tagged_until_ = 0;
};

}  // namespace ssmar::format
