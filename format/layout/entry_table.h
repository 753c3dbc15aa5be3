// Members <-> a table with a row for each name, stored column by column so that like lies beside like.
#pragma once

#include <cstdint>
#include <vector>

#include "format/base/limits.h"
#include "format/layout/batch.h"

namespace ssmar::format {

void write_entry_table(const std::vector<Item>& items, Bytes& out);

// There is at least one item. They have their members, and nothing else yet.
std::vector<Item> read_entry_table(ByteReader in, WeightAllowance& allowance, const Limits& limits);

}  // namespace ssmar::format
