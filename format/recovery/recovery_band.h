// One band of a recovery set in memory: at most 32 MiB, however large the archive.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "format/recovery/recovery_layout.h"
#include "format/recovery/reed_solomon.h"

namespace ssmar::format {

class RecoveryBand {
 public:
  // Both take positions in the archive. Bytes that are not there are read as zeros.
  using Read = std::function<void(std::uint64_t, Buffer)>;
  using Write = std::function<void(std::uint64_t, ByteView)>;

  explicit RecoveryBand(const RecoveryLayout& layout);

  void read_data(std::uint64_t band, const Read& read);

  // Holds the data against the band's records and repairs it. Returns the bytes repaired, or none if too much
  // is lost.
  std::optional<std::uint64_t> repair(const Read& read);

  void write_data(const Write& write);
  void write_records(const Write& write);

 private:
  using Tables = std::array<Bytes, 2>;

  Buffer row(std::size_t index);
  std::vector<Buffer> cells_of(std::size_t stripe);
  void for_each_extent(const std::function<void(std::uint64_t, Buffer)>& visit);
  std::optional<std::size_t> repair_stripe(std::size_t stripe, const Tables& tables);

  RecoveryLayout layout_;
  ReedSolomon code_;
  std::uint64_t band_ = 0;
  Bytes rows_;
};

}  // namespace ssmar::format
