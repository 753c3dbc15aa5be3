// A batch as it was found in an archive.
#pragma once

#include <vector>

#include "format/layout/batch.h"
#include "format/layout/section.h"

namespace ssmar::format {

// Blocks whose entry section is lost come as batches without items: a repeat may still point into them.
struct ScannedBatch {
  std::uint64_t offset = 0;  // of the entry section
  Section entries;
  Batch batch;  // its extents number the blocks of the whole archive
  BlockNumber first_block = 0;
  std::vector<Section> blocks;  // those that were found, with their payloads if that was asked for
  bool cut_off = false;         // the archive ends before its blocks do
  bool in_sequence = true;      // if it continues a file: every piece before was found
};

}  // namespace ssmar::format
