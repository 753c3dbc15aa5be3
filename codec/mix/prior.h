// The file of a built-in prior: Mamba's weights, then rows of small integers. See spec/models.md.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "codec/bytes.h"

namespace ssmar::codec::mix {

// What a row has besides its weights.
struct RowState {
  float bias;
  float squares;  // of its gradients, which damp its steps
};

// Rows at four bits a weight, read in place and only when a block first needs them.
class PriorRows {
 public:
  PriorRows() = default;
  PriorRows(ByteReader& in, std::size_t count, std::size_t width);

  static void write(std::span<const float> weights, RowState state, Bytes& out);
  RowState read(std::size_t row, std::span<float> weights) const;

  bool empty() const { return bytes_.empty(); }

 private:
  ByteView bytes_;
};

// Weights that every block needs, at 8 bits each in groups of eight. A group of zeros takes one byte,
// and is left as it is when read. Reading says whether there was any other.
void write_weights(std::span<const float> weights, Bytes& out);
bool read_weights(ByteReader& in, std::span<float> weights);

}  // namespace ssmar::codec::mix
