// The rows that some of an archive's generations need, laid out as the batches of a new archive.
#pragma once

#include <functional>

#include "format/read/catalog.h"

namespace ssmar::format {

struct KeptItem {
  PieceNumber piece = 0;
  std::vector<RecordNumber> records;  // its names; for a later piece, the first of them
  std::uint64_t offset = 0;           // in its file's data
};

// One of the old archive's, less its dead items; or else one for content that a hard link has outlived.
struct KeptBatch {
  std::optional<std::size_t> source;
  std::vector<KeptItem> items;
};

// It takes over what the dropped generations before it left standing.
struct KeptGeneration {
  std::uint32_t first = 0;  // of those
  std::uint32_t number = 0;
  std::vector<Entry> removals;
  std::vector<KeptBatch> batches;
  std::vector<Entry> distant_links;
};

// `numbers` ascend, and end with the newest.
std::vector<KeptGeneration> keep_rows(const Catalog& catalog, const std::vector<std::uint32_t>& numbers);

// Those that take bytes from blocks, in the order of the new archive.
void for_each_extent(const Catalog& catalog, const std::vector<KeptGeneration>& generations,
                     const std::function<void(const Extent&)>& visit);

Item item_of(const Catalog& catalog, const KeptItem& kept);  // with the extents of the old archive

}  // namespace ssmar::format
