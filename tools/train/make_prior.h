#pragma once

#include <vector>

#include "codec/mix/model.h"
#include "tools/train/sources.h"

namespace ssmar::train {

// Runs the mix codec over the text, `passes` times, and returns what it learned.
Bytes make_prior(const std::vector<codec::Tokens>& texts, const codec::text::Vocabulary& vocabulary,
                 const codec::mix::Model& wanted, int passes);

}  // namespace ssmar::train
