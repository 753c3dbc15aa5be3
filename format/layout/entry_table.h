// Members <-> a table with a row for each name, stored column by column so that like lies beside like.
#pragma once

#include <cstdint>
#include <vector>

#include "format/base/limits.h"
#include "format/layout/batch.h"

namespace ssmar::format {

void write_entry_table(const std::vector<Item>& items, Bytes& out);

// The items lack their lengths and checksums. Together they weigh at most `allowance`.
std::vector<Item> read_entry_table(ByteReader in, std::uint64_t allowance, const Limits& limits);

}  // namespace ssmar::format
