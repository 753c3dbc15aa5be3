// One pass over an archive: checks its structure, and hands over each batch. All reading stands on this.
#pragma once

#include <functional>
#include <optional>

#include "format/layout/file_header.h"
#include "format/scan/stored_batch.h"

namespace ssmar::format {

// What is done with a batch's blocks.
enum class Need : std::uint8_t {
  kHeaders,
  kStoredBytes,  // read, and held against their section's checksum
  kDecoding,     // the same, once they are known to be within the limits
};

// How far to look for sections in a file that does not start as an archive.
enum class Search : std::uint8_t { kNearStart, kUnlessOtherFormat, kEverywhere };

struct Walk {
  Limits limits;
  Search search = Search::kNearStart;
  bool accept_parts = true;

  // All may be left empty.
  std::function<Need(const StoredBatch&)> need;  // asked before the blocks are met
  std::function<void(StoredBatch)> take;
  std::function<bool()> check_recovery_section;
  std::function<void(std::uint64_t)> tick;  // with the offset reached; may throw
};

struct WalkResult {
  ArchiveInfo info;
  std::optional<FileHeader> header;  // none if it is damaged
  std::optional<PartLabel> label;
  std::uint32_t trailers = 0;
  bool cut_short = false;
};

WalkResult walk(Source& source, const Walk& how, DamageLog& log);

// Reports the offset in `source` as progress.
std::function<void(std::uint64_t)> tick_by_offset(Source& source, const Resources& resources);

}  // namespace ssmar::format
