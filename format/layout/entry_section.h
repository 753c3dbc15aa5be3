// A batch <-> the payload of an entry section. See "Entry sections" in spec/container.md.
#pragma once

#include <cstdint>

#include "format/base/limits.h"
#include "format/layout/batch.h"

namespace ssmar::format {

Bytes write_entry_section(const Batch& batch);

// Throws DamagedArchive, UnsupportedArchive or LimitExceeded.
Batch read_entry_section(ByteView payload, const Limits& limits);

// The longest payload that a batch within kMaxBatchWeight can need.
inline constexpr std::uint64_t kMaxEntrySectionBytes = 2 * kMaxBatchWeight;

}  // namespace ssmar::format
