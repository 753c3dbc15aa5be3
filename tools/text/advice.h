// The library's remedies, in the words of the command line.
#pragma once

#include <string>

#include "format/base/notice.h"

namespace ssmar::tools {

// "; --force replaces it", or nothing.
std::string advice_for(format::Remedy remedy);

}  // namespace ssmar::tools
