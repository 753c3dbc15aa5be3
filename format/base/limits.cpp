#include "format/base/limits.h"

#include <algorithm>

#include "format/base/errors.h"
#include "format/base/wording.h"

namespace ssmar::format {
namespace {

void check(std::uint64_t need, std::uint64_t limit, const char* before, const char* after, Remedy remedy) {
  if (need <= limit) return;
  throw LimitExceeded(before + with_commas(need) + after + ", over the limit of " + with_commas(limit),
                      remedy);
}

}  // namespace

void Limits::check_block_size(std::uint64_t bytes) const {
  check(bytes, block_size, "a block holds ", " bytes", Remedy::kRaiseBlockSize);
}

void Limits::check_model_memory(std::uint64_t bytes) const {
  check(bytes, model_memory, "a block needs ", " bytes of memory to decode", Remedy::kRaiseModelMemory);
}

void Limits::check_entries(std::uint64_t count) const {
  check(count, entries, "the archive has at least ", " entries", Remedy::kRaiseEntries);
}

void Limits::check_name_length(std::uint64_t bytes) const {
  check(bytes, name_length, "a name is ", " bytes long", Remedy::kRaiseNameLength);
}

void Limits::check_name(std::string_view name) const {
  check_name_length(name.size());
  if (name.size() < path_depth) return;
  const auto slashes = static_cast<std::uint64_t>(std::count(name.begin(), name.end(), '/'));
  check(slashes + 1, path_depth, "a name is ", " levels deep", Remedy::kRaiseDepth);
}

void Limits::check_total_size(std::uint64_t bytes) const {
  check(bytes, total_size, "the files come to at least ", " bytes", Remedy::kRaiseTotalSize);
}

}  // namespace ssmar::format
