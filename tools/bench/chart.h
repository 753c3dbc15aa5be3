// Size against speed, as SVG.
#pragma once

#include <string>
#include <vector>

#include "tools/bench/results.h"

namespace ssmar::bench {

// A row of panels for the total, and one for each sample that is shown alone, which must not be empty. It
// paints its own background, light or dark as the viewer prefers.
std::string chart(const Results& results, const std::vector<std::size_t>& shown_alone = {});

}  // namespace ssmar::bench
