// Where everything of one recovery set lies. It all follows from four fields; see spec/recovery.md.
#pragma once

#include <cstdint>
#include <optional>

#include "codec/bytes.h"

namespace ssmar::format {

// Starts the payload of every recovery section.
struct RecoveryDescriptor {
  static constexpr std::size_t kBytes = 22;

  std::uint64_t start = 0;  // of the covered bytes; the set's own sections follow them
  std::uint64_t length = 0;
  std::uint8_t percent = 0;
  bool last = false;  // the archive ends with this set

  Bytes write() const;
  static std::optional<RecoveryDescriptor> read(ByteView payload);  // none unless sound and possible
};

// The covered bytes are cut into rows of cells. A stripe has one cell of each data row and each parity row,
// and is one Reed-Solomon code word. A band is as many stripes as are worked on at once.
struct RecoveryLayout {
  static constexpr std::size_t kCellChecksumBytes = 4;
  static constexpr std::size_t kMaxPayloadBytes = std::size_t{256} << 10;

  explicit RecoveryLayout(const RecoveryDescriptor& of_set);

  std::size_t rows() const { return data_rows + parity_rows; }
  std::size_t stripes_in(std::uint64_t band) const;

  // Strips are stored one after another, with a section for each band. The first and the last strip are the
  // table of cell checksums; between them lie the parity rows.
  std::size_t strips() const { return parity_rows + 2; }
  std::uint64_t section_position(std::size_t strip, std::uint64_t band) const;
  std::uint64_t end() const { return section_position(strips(), 0); }

  RecoveryDescriptor set;
  std::size_t parity_rows;
  std::size_t data_rows;
  std::uint64_t stripes;
  std::size_t cell_bytes;
  std::size_t band_stripes;
  std::uint64_t bands;
};

}  // namespace ssmar::format
