#pragma once

#include <cstdint>

namespace ssmar::tools {

// Keeps freed blocks in the heap: faulting in fresh pages for each one costs more than storing it does. If
// frugal, or under a limit on address space it does the opposite, and gives threads no heaps of their own, of
// 64 MiB each.
enum class Allocating : std::uint8_t { kQuickly, kFrugally };
void tune_allocator(Allocating way = Allocating::kQuickly);

}  // namespace ssmar::tools
