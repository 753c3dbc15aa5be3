// wrappers.md: the recipe.
#pragma once

#include "notation.h"

namespace reference {

u64 allowance_of(u64 wrapper_length);
std::string rebuild_wrapper(std::string_view inside, u64 length);

}  // namespace reference
