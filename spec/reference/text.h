// text.md
#pragma once

#include "alphabet.h"

namespace reference {

std::string unfold(std::string_view folded);
std::string convert(std::string_view unfolded, int encoding, const std::string& folder);

}  // namespace reference
