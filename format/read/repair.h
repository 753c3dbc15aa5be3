// A damaged archive with recovery records -> its original bytes. See spec/recovery.md.
#pragma once

#include <cstdint>

#include "format/base/io.h"
#include "format/read/reader.h"

namespace ssmar::format {

struct RepairSummary {
  bool was_damaged = false;
  std::uint64_t rebuilt_bytes = 0;  // of the cells that were mended
  std::uint64_t archive_bytes = 0;
};

// `damaged` must have a size, and `repaired` be empty. The result is checked before this returns. A sound
// archive is copied. Throws DamagedArchive when there are no recovery records, or too few.
RepairSummary repair(Source& damaged, Storage& repaired, const ReadOptions& options = {});

// Whether enough is left for repair() to succeed. Reads all of `damaged`, which must have a size.
bool can_repair(Source& damaged, const Resources& resources = {});

}  // namespace ssmar::format
