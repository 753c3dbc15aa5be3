// The default codec. See spec/mix.md. The caller holds a FloatEnvironment.
#pragma once

#include <cstddef>
#include <cstdint>

#include "codec/mix/model.h"
#include "codec/text/alphabet.h"

namespace ssmar::codec::mix {

Bytes encode(TokenView tokens, const text::Alphabet& alphabet, const Model& model, const TokenSink& sink);

// Throws DamagedArchive when `code` runs out.
void decode(ByteView code, std::size_t token_count, const text::Alphabet& alphabet, const Model& model,
            const TokenSink& sink);

// An upper bound in bytes on what encode or decode allocates.
std::uint64_t memory(std::size_t token_count, const Model& model);

}  // namespace ssmar::codec::mix
