#pragma once

#include <cstdint>
#include <vector>

#include "tools/train/sources.h"

namespace ssmar::train {

// From the system's iconv, in the layout of Vocabulary::kCodePageEntries.
std::vector<std::uint16_t> code_page_tables();

// The file that codec::text::CodePage reads: more tables, and a profile for each language that one can write.
Bytes make_code_pages(const std::vector<Source>& sources);

}  // namespace ssmar::train
