// The erasure code and the cell checksum of recovery records, through ISA-L.
#pragma once

#include <cstdint>
#include <vector>

#include "format/base/io.h"

namespace ssmar::format {

class ReedSolomon {
 public:
  ReedSolomon(std::size_t data_rows, std::size_t parity_rows);

  // `rows` are the data rows, then the parity rows, all of one length.
  void encode(const std::vector<Buffer>& rows);

  // Rebuilds the data rows that are `lost`. At most as many rows as there are parity rows may be lost in all.
  void rebuild(const std::vector<Buffer>& rows, const std::vector<bool>& lost) const;

 private:
  std::uint8_t coefficient(std::size_t row, std::size_t data_row) const {
    return matrix_[row * data_rows_ + data_row];
  }

  std::size_t data_rows_;
  Bytes matrix_;
  Bytes encoding_tables_;
};

std::uint32_t crc32(ByteView bytes);

// If one flipped bit is all that keeps `cell` from having the `expected` CRC-32, flips it back.
bool repair_single_bit(Buffer cell, std::uint32_t expected);

}  // namespace ssmar::format
