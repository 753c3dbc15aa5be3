// The way into the mix codec's vector code.
#pragma once

#include <cstddef>
#include <span>

#include "codec/math/simd.h"
#include "codec/mix/model.h"
#include "codec/range_coder.h"
#include "codec/text/alphabet.h"

namespace ssmar::codec {
namespace mix {

// Tokens that start with empty tables: a block, or one lesson of training.
struct Passage {
  Model model;
  RangeCoder* coder;
  TokenView tokens;  // empty when decoding
  std::size_t token_count;
  TokenSink sink;
  float kept = 1;  // see Lesson
};

}  // namespace mix

// Codes one passage after another with the same knowledge, which ends up in `prior` if that is given.
SSMAR_DECLARE_KERNEL(void run_mix(std::span<const mix::Passage> passages, const text::Alphabet& alphabet,
                                  Bytes* prior))

}  // namespace ssmar::codec
