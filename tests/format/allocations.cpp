#include "tests/format/allocations.h"

#include <atomic>
#include <cstdlib>
#include <new>

namespace ssmar::format {
namespace {

std::atomic<std::size_t> largest_so_far = 0;

}  // namespace

std::size_t largest_allocation(const std::function<void()>& action) {
  largest_so_far = 0;
  action();
  return largest_so_far;
}

}  // namespace ssmar::format

// Weak, so that a sanitizer's own take their place.
[[gnu::weak]] void* operator new(std::size_t size) {
  std::atomic<std::size_t>& largest = ssmar::format::largest_so_far;
  for (std::size_t seen = largest; size > seen && !largest.compare_exchange_weak(seen, size);) {
  }
  void* const memory = std::malloc(size == 0 ? 1 : size);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

[[gnu::weak]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::weak]] void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
