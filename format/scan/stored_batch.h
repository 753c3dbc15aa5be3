// A batch as it was found in an archive.
#pragma once

#include <optional>
#include <vector>

#include "format/layout/batch.h"
#include "format/layout/section.h"
#include "format/scan/damage_log.h"

namespace ssmar::format {

struct StoredBlock {
  std::uint64_t number = 0;  // from 1
  std::uint64_t offset = 0;
  Section section;  // with its payload only if that was asked for
  codec::BlockHeader header;

  void blame(DamageLog& log, const std::string& reason) const;
};

struct StoredBatch {
  enum class Data : std::uint8_t { kSound, kDamaged, kMissing };

  std::uint64_t offset = 0;  // of the entry section; it tells batches apart
  Section entries;
  Batch batch;
  std::vector<StoredBlock> blocks;
  Data data = Data::kSound;

  // For a piece: all the names of its file, and whether every piece before it was found.
  SharedNames names;
  bool in_sequence = true;

  std::optional<codec::Codec> codec() const;  // the most advanced of its blocks
  std::uint64_t decode_memory() const;
  void affect_all(DamageLog& log) const;  // the members that have content here
};

}  // namespace ssmar::format
