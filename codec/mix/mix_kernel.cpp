#include "codec/mix/passage.h"

SSMAR_BEGIN_TARGET
namespace ssmar::codec::SSMAR_TARGET {
namespace {

template <std::size_t kIndex = 0>
void run_design(const mix::Passage& passage, const text::Alphabet& alphabet) {
  if constexpr (kIndex < mix::kDesigns.size()) {
    constexpr mix::Design kDesign = mix::kDesigns[kIndex];
    if (passage.model.design != kDesign) return run_design<kIndex + 1>(passage, alphabet);
    constexpr std::size_t kLeastTokensForHugePages = 4000;
    Knowledge<kDesign> known(
        alphabet, passage.model,
        passage.token_count >= kLeastTokensForHugePages ? PageSize::kHuge : PageSize::kSmall);
    run_passage(passage, alphabet, known);
  }
}

}  // namespace

void run_mix(const mix::Passage& passage, const text::Alphabet& alphabet) { run_design(passage, alphabet); }

}  // namespace ssmar::codec::SSMAR_TARGET
SSMAR_END_TARGET
