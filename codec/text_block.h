// What both text codecs do around their models: transcoding, tokens, and the fields before the code.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "codec/block.h"

namespace ssmar::codec::text_block {

// Gives nothing for text that is better left to xz. It sets the features of `header`, and may change its
// model for the one of letters.
std::optional<Bytes> encode(ByteView plain, BlockHeader& header, const Execution& execution);

Bytes decode(ByteView payload, const BlockHeader& header, const Execution& execution, std::size_t wanted);

// An upper bound in bytes for either direction.
std::uint64_t memory(const BlockHeader& header);

}  // namespace ssmar::codec::text_block
