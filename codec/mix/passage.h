#pragma once

#include <algorithm>
#include <memory>

#include "codec/mix/kernel.h"
#include "codec/mix/predictor.h"

SSMAR_BEGIN_TARGET
namespace ssmar::codec::SSMAR_TARGET {

template <mix::Design kDesign>
void run_passage(const mix::Passage& passage, const text::Alphabet& alphabet, Knowledge<kDesign>& known) {
  constexpr std::size_t kTokensPerReport = 4096;
  const auto predictor =
      std::make_unique<Predictor<kDesign>>(alphabet, passage.token_count, passage.model, known);
  for (std::size_t begin = 0; begin < passage.token_count; begin += kTokensPerReport) {
    const std::size_t end = std::min(begin + kTokensPerReport, passage.token_count);
    for (std::size_t i = begin; i < end; ++i)
      predictor->code(*passage.coder, passage.tokens.empty() ? 0 : passage.tokens[i]);
    if (passage.sink && !passage.sink(predictor->seen().subspan(begin))) return;
  }
}

}  // namespace ssmar::codec::SSMAR_TARGET
SSMAR_END_TARGET
