#include "format/recovery/reed_solomon.h"

#include <isa-l/crc.h>
#include <isa-l/erasure_code.h>

namespace ssmar::format {
namespace {

constexpr std::size_t kTableBytesPerCoefficient = 32;
constexpr std::uint32_t kCrcPolynomial = 0xedb88320;

Bytes tables_for(Buffer coefficients, std::size_t inputs) {
  Bytes tables(coefficients.size() * kTableBytesPerCoefficient);
  ec_init_tables(static_cast<int>(inputs), static_cast<int>(coefficients.size() / inputs),
                 coefficients.data(), tables.data());
  return tables;
}

// The first `inputs` of `rows` give the others.
void multiply(Bytes& tables, const std::vector<Buffer>& rows, std::size_t inputs) {
  std::vector<std::uint8_t*> starts;
  starts.reserve(rows.size());
  for (const Buffer row : rows) starts.push_back(row.data());
  ec_encode_data(static_cast<int>(rows.front().size()), static_cast<int>(inputs),
                 static_cast<int>(rows.size() - inputs), tables.data(), starts.data(), &starts[inputs]);
}

}  // namespace

ReedSolomon::ReedSolomon(std::size_t data_rows, std::size_t parity_rows)
    : data_rows_(data_rows), matrix_((data_rows + parity_rows) * data_rows) {
  gf_gen_cauchy1_matrix(matrix_.data(), static_cast<int>(data_rows + parity_rows),
                        static_cast<int>(data_rows));
  encoding_tables_ = tables_for(Buffer(matrix_).subspan(data_rows * data_rows), data_rows);
}

void ReedSolomon::encode(const std::vector<Buffer>& rows) { multiply(encoding_tables_, rows, data_rows_); }

// Only the lost rows are unknown, so the matrix to invert is as small as their number.
void ReedSolomon::rebuild(const std::vector<Buffer>& rows, const std::vector<bool>& lost) const {
  std::vector<std::size_t> unknown;
  std::vector<std::size_t> known;  // the data rows that are left, then parity rows in place of the others
  for (std::size_t row = 0; row < rows.size() && known.size() < data_rows_; ++row) {
    if (!lost[row]) known.push_back(row);
    if (lost[row] && row < data_rows_) unknown.push_back(row);
  }
  const std::size_t count = unknown.size();
  if (count == 0) return;
  const std::span<const std::size_t> parity = std::span(known).last(count);

  Bytes square;
  for (const std::size_t row : parity) {
    for (const std::size_t column : unknown) square.push_back(coefficient(row, column));
  }
  Bytes inverse(square.size());
  gf_invert_matrix(square.data(), inverse.data(),
                   static_cast<int>(count));  // part of a Cauchy matrix always can be

  Bytes coefficients;
  for (std::size_t i = 0; i < count; ++i) {
    const ByteView weights = ByteView(inverse).subspan(i * count, count);
    for (const std::size_t column : std::span(known).first(data_rows_ - count)) {
      std::uint8_t sum = 0;
      for (std::size_t p = 0; p < count; ++p) sum ^= gf_mul(weights[p], coefficient(parity[p], column));
      coefficients.push_back(sum);
    }
    append(coefficients, weights);
  }

  known.insert(known.end(), unknown.begin(), unknown.end());
  std::vector<Buffer> ordered;
  ordered.reserve(known.size());
  for (const std::size_t row : known) ordered.push_back(rows[row]);
  Bytes tables = tables_for(coefficients, data_rows_);
  multiply(tables, ordered, data_rows_);
}

std::uint32_t crc32(ByteView bytes) { return crc32_gzip_refl(0, bytes.data(), bytes.size()); }

// A CRC is linear: each bit changes it by a pattern that depends only on the bit's distance from the end.
bool repair_single_bit(Buffer cell, std::uint32_t expected) {
  const std::uint32_t difference = crc32(cell) ^ expected;
  std::uint32_t pattern = kCrcPolynomial;
  for (std::size_t bit = cell.size() * 8; bit-- > 0;) {
    if (pattern == difference) {
      cell[bit / 8] ^= static_cast<std::uint8_t>(1U << (bit % 8));
      return true;
    }
    pattern = (pattern >> 1) ^ ((pattern & 1) != 0 ? kCrcPolynomial : 0);
  }
  return false;
}

}  // namespace ssmar::format
