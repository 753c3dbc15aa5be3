// Finds the recovery sets of a damaged archive, and rebuilds its bytes from them. See spec/recovery.md.
#pragma once

#include "format/base/io.h"
#include "format/base/resources.h"

namespace ssmar::format {

struct RepairSummary {
  bool was_damaged = false;
  std::uint64_t rebuilt_bytes = 0;  // of the cells that were repaired
  std::uint64_t archive_bytes = 0;
};

// Band by band, into `repaired` unless that is null. `source` must have a size. Throws DamagedArchive when
// there are no recovery records, or too few.
RepairSummary rebuild(Source& source, Storage* repaired, const Resources& resources);

// Whether the recovery records, of `record_bytes` in all, are just what the other bytes give. Checksums
// cannot show that against someone who mends them.
bool are_records_true(Source& source, unsigned percent, std::uint64_t record_bytes,
                      const Resources& resources);

// Whether enough is left for that. Reads all of `damaged`.
bool can_repair(Source& damaged, const Resources& resources = {});

}  // namespace ssmar::format
