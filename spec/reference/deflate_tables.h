// deflate.md: tables.
#pragma once

#include <vector>

#include "deflate_fields.h"

namespace reference {

using Numbers = std::vector<u64>;

// A symbol of one of deflate's alphabets, with its extra bits.
struct DeflateSymbol {
  u64 symbol = 0, extra_bits = 0, extra = 0;
};

inline constexpr std::array<u64, 19> kRunOrder = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                  11, 4,  12, 3, 13, 2, 14, 1, 15};

struct DeflateTables {
  Numbers literals, distances;
  std::vector<DeflateSymbol> runs;
  Numbers run_code;  // in kRunOrder
};

DeflateTables read_tables(Corrections& in, const Numbers& literal_counts, const Numbers& distance_counts);

}  // namespace reference
