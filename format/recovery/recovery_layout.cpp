#include "format/recovery/recovery_layout.h"

#include <algorithm>

#include "format/base/arithmetic.h"
#include "format/base/checksum.h"
#include "format/base/limits.h"
#include "format/layout/section.h"

namespace ssmar::format {
namespace {

constexpr std::size_t kMaxRows = 255;
constexpr std::uint64_t kSmallCellBytes = 1024;
constexpr std::uint64_t kLargeCellBytes = 8192;  // CRC-32 still tells one flipped bit from two
constexpr std::uint64_t kSmallCellStripes = 64;
constexpr std::uint64_t kMaxBandStripes = 16;
constexpr std::uint64_t kMaxPosition = std::uint64_t{1} << 60;
constexpr std::uint64_t kSectionOverhead = SectionHeader::kBytes + RecoveryDescriptor::kBytes;

}  // namespace

Bytes RecoveryDescriptor::write() const {
  Bytes out;
  append_fixed(out, start);
  append_fixed(out, length);
  out.push_back(percent);
  out.push_back(last ? 1 : 0);
  append_seal(out);
  return out;
}

std::optional<RecoveryDescriptor> RecoveryDescriptor::read(ByteView payload) {
  if (payload.size() < kBytes || !seal_holds(payload.first(kBytes))) return std::nullopt;
  ByteReader in(payload);
  const RecoveryDescriptor set{in.fixed<std::uint64_t>(), in.fixed<std::uint64_t>(), in.fixed<std::uint8_t>(),
                               in.fixed<std::uint8_t>() != 0};
  if (set.start > kMaxPosition || set.length == 0 || set.length > kMaxPosition || set.percent == 0 ||
      set.percent > kMaxRecoveryPercent) {
    return std::nullopt;
  }
  return set;
}

// An even number of data rows keeps 1 out of the Cauchy matrix, so parity never repeats a section header.
RecoveryLayout::RecoveryLayout(const RecoveryDescriptor& of_set)
    : set(of_set),
      parity_rows(kMaxRows * set.percent / (100U + set.percent)),
      data_rows(100 * parity_rows / set.percent / 2 * 2),
      stripes(std::max(divide_up(set.length, data_rows * kLargeCellBytes),
                       std::min(kSmallCellStripes, divide_up(set.length, data_rows * kSmallCellBytes)))),
      cell_bytes(divide_up(set.length, data_rows * stripes)),
      band_stripes(std::min(kMaxBandStripes, divide_up(stripes, 2))),
      bands(divide_up(stripes, band_stripes)) {}

std::size_t RecoveryLayout::stripes_in(std::uint64_t band) const {
  return std::min<std::uint64_t>(band_stripes, stripes - band * band_stripes);
}

std::uint64_t RecoveryLayout::section_position(std::size_t strip, std::uint64_t band) const {
  const std::uint64_t table_bytes = rows() * kCellChecksumBytes;
  const std::uint64_t tables_before = (strip > 0 ? 1 : 0) + (strip == strips() ? 1 : 0);
  const std::uint64_t before = strip * bands * kSectionOverhead +
                               stripes * (tables_before * table_bytes + (strip - tables_before) * cell_bytes);
  const bool table = strip == 0 || strip == strips() - 1;
  return set.start + set.length + before +
         band * (kSectionOverhead + band_stripes * (table ? table_bytes : cell_bytes));
}

}  // namespace ssmar::format
