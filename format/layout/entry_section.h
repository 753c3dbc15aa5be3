// A batch <-> an entry section. See "Entry sections" in spec/container.md.
#pragma once

#include "format/base/limits.h"
#include "format/layout/batch.h"
#include "format/layout/section.h"

namespace ssmar::format {

// An entry section whose body is not yet packed. That takes time, so it may be left to another thread.
struct EntrySectionDraft {
  // In the plain form if the batch needs no more, so that release 1.0.0 can read it.
  explicit EntrySectionDraft(const Batch& batch);

  Section finish() const;

  SectionType type = SectionType::kEntries;
  Bytes body;
  Bytes checksums;
  std::uint64_t weight = 0;
};

inline Section write_entry_section(const Batch& batch) { return EntrySectionDraft(batch).finish(); }

// Throws DamagedArchive, UnsupportedArchive or LimitExceeded.
Batch read_entry_section(SectionType type, ByteView payload, const Limits& limits);

// The longest payload that a batch within kMaxBatchWeight can need.
inline constexpr std::uint64_t kMaxEntrySectionBytes = 2 * kMaxBatchWeight;

}  // namespace ssmar::format
