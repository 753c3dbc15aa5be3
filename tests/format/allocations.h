// Watches operator new.
#pragma once

#include <cstddef>
#include <functional>

namespace ssmar::format {

std::size_t largest_allocation(const std::function<void()>& action);

}  // namespace ssmar::format
