// deflate.md: the segment.
#pragma once

#include <string>
#include <string_view>

namespace reference {

std::string rebuild_segment(std::string_view corrections, std::string_view plain);

}  // namespace reference
