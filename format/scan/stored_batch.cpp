#include "format/scan/stored_batch.h"

#include <algorithm>

#include "format/base/wording.h"

namespace ssmar::format {

void StoredBlock::blame(DamageLog& log, const std::string& reason) const {
  log.add_span("block " + with_commas(number), reason, offset,
               offset + SectionHeader::kBytes + section.header.length);
}

std::optional<codec::Codec> StoredBatch::codec() const {
  if (blocks.empty()) return std::nullopt;
  return std::max(blocks.front().header.codec, blocks.back().header.codec);
}

std::uint64_t StoredBatch::decode_memory() const {
  std::uint64_t memory = 0;
  for (const StoredBlock& block : blocks) memory = std::max(memory, block.header.decode_memory());
  return memory + (batch.runs.empty() ? 0 : 2 * batch.plain_size());
}

void StoredBatch::affect_all(DamageLog& log) const {
  log.affect(names);
  if (batch.role != Role::kWhole) return;
  for (const Item& item : batch.items) {
    if (item.length > 0) log.affect(item.names());
  }
}

}  // namespace ssmar::format
