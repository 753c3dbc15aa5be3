// Flags and numbers through the range coder, with probabilities that learn. See "Fields" in spec/deflate.md.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "codec/range_coder.h"

namespace ssmar::codec::deflate {

struct FlagModel {
  std::uint32_t probability = std::uint32_t{1} << 31;  // of a 1
  std::uint32_t seen = 0;

  std::uint32_t in_65536ths() const { return std::max<std::uint32_t>(probability >> 16, 1); }

  void learn(bool bit) {
    constexpr std::uint32_t kMostSeen = 126;
    const auto rate = static_cast<unsigned>(std::bit_width(seen + 1));
    probability = bit ? probability + (~probability >> rate) : probability - (probability >> rate);
    seen = std::min(seen + 1, kMostSeen);
  }
};

// A binary tree over the values of `kBits` bits.
template <unsigned kBits>
using SymbolModel = std::array<FlagModel, std::size_t{1} << kBits>;

// Of a number below 2^24 - 1. One more than it is coded as its width in unary, and then its lower bits.
struct NumberModel {
  static constexpr unsigned kWidths = 24;
  static constexpr unsigned kLearnedBits = 2;

  std::array<FlagModel, kWidths> is_wider;
  std::array<SymbolModel<kLearnedBits>, kWidths> top_bits;
};

inline void require(bool holds) {
  if (!holds) throw DamagedArchive("the corrections of a deflate stream are impossible");
}

// As with RangeCoder, an encoder writes the value it is given, and a decoder returns the one it reads.
class FieldCoder {
 public:
  FieldCoder() : coder_(RangeCoder::encoder()) {}
  explicit FieldCoder(ByteView code) : coder_(RangeCoder::decoder(code)), decoding_(true) {}

  bool decoding() const { return decoding_; }
  std::size_t size() const { return coder_.size(); }  // of the code so far
  Bytes finish() { return coder_.finish(); }

  bool flag(std::uint32_t in_65536ths, bool bit) { return coder_.code(in_65536ths, bit); }

  bool flag(FlagModel& model, bool bit) {
    bit = flag(model.in_65536ths(), bit);
    model.learn(bit);
    return bit;
  }

  bool rare_flag(bool bit) { return coder_.code(kOneIn32, bit); }

  unsigned bits(unsigned count, std::size_t value) {
    unsigned result = 0;
    while (count-- > 0) result = 2 * result + (coder_.code(kOneIn2, (value >> count & 1) != 0) ? 1 : 0);
    return result;
  }

  // For a value that is nearly always `usual`.
  unsigned bits_unless(unsigned usual, unsigned count, std::size_t value) {
    return rare_flag(value != usual) ? bits(count, value) : usual;
  }

  template <std::size_t kSize>
  unsigned symbol(std::array<FlagModel, kSize>& model, std::size_t value,
                  unsigned count = std::countr_zero(kSize)) {
    unsigned node = 1;
    for (unsigned left = count; left-- > 0;)
      node = 2 * node + (flag(model[node], (value >> left & 1) != 0) ? 1 : 0);
    return node - (1U << count);
  }

  unsigned number(NumberModel& model, std::size_t value) {
    ++value;
    unsigned width = 0;
    while (flag(model.is_wider[width], value >> (width + 1) != 0)) require(++width < NumberModel::kWidths);
    const unsigned low = width - std::min(width, NumberModel::kLearnedBits);
    const unsigned top = symbol(model.top_bits[width], value >> low, width - low);
    return (1U << width | top << low | bits(low, value)) - 1;
  }

 private:
  static constexpr Probability kOneIn2 = 32768;
  static constexpr Probability kOneIn32 = 2048;

  RangeCoder coder_;
  bool decoding_ = false;
};

}  // namespace ssmar::codec::deflate
