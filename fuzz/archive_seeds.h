#pragma once

#include <vector>

#include "format/read/reader.h"

namespace ssmar::fuzz {

// Small archives that have every feature of the container between them.
std::vector<Bytes> archive_seeds();
std::vector<Bytes> recovery_seeds();

// The text codecs have targets of their own, and would only slow the others down.
inline format::ReadOptions small_limits() {
  format::ReadOptions options;
  options.limits.block_size = 1 << 16;
  options.limits.model_memory = 5 << 20;
  options.limits.total_size = 1 << 22;
  return options;
}

}  // namespace ssmar::fuzz
