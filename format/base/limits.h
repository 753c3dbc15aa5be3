// What a reader accepts from an archive. Each check throws LimitExceeded.
#pragma once

#include <cstdint>
#include <limits>
#include <string_view>

namespace ssmar::format {

inline constexpr std::uint64_t kUnlimited = std::numeric_limits<std::uint64_t>::max();
inline constexpr unsigned kMaxRecoveryPercent = 100;

struct Limits {
  std::uint64_t block_size = std::uint64_t{256} << 20;  // plain bytes of one block
  std::uint64_t model_memory = std::uint64_t{8} << 30;  // to decode one block
  std::uint64_t entries = 50'000'000;                   // every version of a name counts
  std::uint64_t name_length = std::uint64_t{64} << 10;  // bytes of a name or link target
  std::uint64_t path_depth = 4096;                      // components of a name
  std::uint64_t total_size = kUnlimited;                // bytes extracted, holes included

  void check_block_size(std::uint64_t bytes) const;
  void check_model_memory(std::uint64_t bytes) const;
  void check_entries(std::uint64_t count) const;
  void check_name_length(std::uint64_t bytes) const;
  void check_name(std::string_view name) const;  // its length and depth
  void check_total_size(std::uint64_t bytes) const;
};

}  // namespace ssmar::format
