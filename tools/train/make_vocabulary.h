#pragma once

#include <vector>

#include "tools/train/sources.h"

namespace ssmar::train {

// Files that codec::text::Vocabulary reads: of words and their pieces, and of single characters.
Bytes make_vocabulary(const std::vector<Source>& sources);
Bytes make_letters(const std::vector<Source>& sources);

}  // namespace ssmar::train
