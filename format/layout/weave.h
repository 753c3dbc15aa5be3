// Mixed content, such as a tar, is parted into its text and the rest, so that each meets the right codec.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/bytes.h"

namespace ssmar::format {

// The lengths of the stretches that are in turn text and not, or the reverse. Empty if `plain` is nearly all
// of one kind.
std::vector<std::uint32_t> find_runs(ByteView plain);

// The even runs, and the odd ones.
std::array<Bytes, 2> unweave(ByteView plain, const std::vector<std::uint32_t>& runs);
Bytes weave(const std::array<Bytes, 2>& strands, const std::vector<std::uint32_t>& runs);

}  // namespace ssmar::format
