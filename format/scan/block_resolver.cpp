#include "format/scan/block_resolver.h"

#include <algorithm>

#include "format/base/wording.h"

namespace ssmar::format {

void BlockResolver::resolve(ScannedBatch& scanned, std::uint64_t window) {
  const char* fault = nullptr;
  std::vector<BlockNumber> earlier;
  for (const BlockReference& reference : scanned.batch.earlier) {
    BlockNumber block = find(reference);
    if (block == Extent::kLost) {
      if (log_.count() == 0) fault = "points to a block that is damaged or not there";
    } else if (blocks_.plain_bytes() - blocks_[block].plain_before > window) {
      fault = "points further back than the archive allows";
      block = Extent::kLost;
    }
    earlier.push_back(block);
  }
  const std::size_t own_blocks = scanned.batch.block_sizes.size();
  for (Item& item : scanned.batch.items) {
    for (Extent& extent : item.extents) {
      if (extent.is_wrapper()) continue;
      const bool own = extent.block < own_blocks;
      extent.block = own ? scanned.first_block + extent.block : earlier[extent.block - own_blocks];
      if (own || extent.block == Extent::kLost || extent.end() <= blocks_[extent.block].header.plain_size)
        continue;
      fault = "points outside its block";
      extent.block = Extent::kLost;
    }
  }
  if (fault != nullptr)
    log_.add(scanned.offset, "a repeat at byte " + with_commas(scanned.offset) + ' ' + fault);
}

BlockNumber BlockResolver::find(const BlockReference& reference) {
  const std::uint64_t counted = blocks_.end() - reference.distance;
  if (reference.distance <= blocks_.end() && blocks_.contains(counted) &&
      blocks_[static_cast<BlockNumber>(counted)].tag() == reference.tag) {
    return static_cast<BlockNumber>(counted);
  }
  if (log_.count() == 0) return Extent::kLost;
  for (tagged_until_ = std::max(tagged_until_, blocks_.begin()); tagged_until_ < blocks_.end();
       ++tagged_until_) {
    if (!blocks_.is_lost(tagged_until_)) by_tag_[blocks_[tagged_until_].tag()] = tagged_until_;
  }
  const auto found = by_tag_.find(reference.tag);
  return found != by_tag_.end() && blocks_.contains(found->second) ? found->second : Extent::kLost;
}

}  // namespace ssmar::format
