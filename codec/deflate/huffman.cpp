#include "codec/deflate/huffman.h"

namespace ssmar::codec::deflate {
namespace {

using LengthCounts = std::array<std::uint16_t, kMaxCodeBits + 1>;

LengthCounts count_lengths(const CodeLengths& lengths) {
  LengthCounts counts{};
  for (const std::uint8_t bits : lengths) ++counts.at(bits);
  counts[0] = 0;
  return counts;
}

std::uint16_t reversed(unsigned code, unsigned bits) {
  code = (code & 0x5555) << 1 | (code >> 1 & 0x5555);
  code = (code & 0x3333) << 2 | (code >> 2 & 0x3333);
  code = (code & 0x0f0f) << 4 | (code >> 4 & 0x0f0f);
  code = (code & 0x00ff) << 8 | (code >> 8 & 0x00ff);
  return static_cast<std::uint16_t>(code >> (16 - bits));
}

}  // namespace

bool is_prefix_code(const CodeLengths& lengths) {
  unsigned taken = 0;
  for (const std::uint8_t bits : lengths) taken += bits == 0 ? 0 : 1U << (kMaxCodeBits - bits);
  return taken <= 1U << kMaxCodeBits;
}

std::vector<std::uint16_t> codes_of(const CodeLengths& lengths) {
  const LengthCounts counts = count_lengths(lengths);
  std::array<unsigned, kMaxCodeBits + 1> next{};
  for (unsigned bits = 1; bits <= kMaxCodeBits; ++bits) next[bits] = 2 * (next[bits - 1] + counts[bits - 1]);
  std::vector<std::uint16_t> codes(lengths.size());
  for (std::size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    if (const unsigned bits = lengths[symbol]; bits != 0) codes[symbol] = reversed(next[bits]++, bits);
  }
  return codes;
}

void HuffmanDecoder::load(const CodeLengths& lengths) {
  counts_ = count_lengths(lengths);
  LengthCounts places{};
  for (unsigned bits = 1; bits < kMaxCodeBits; ++bits)
    places[bits + 1] = static_cast<std::uint16_t>(places[bits] + counts_[bits]);
  by_code_.resize(lengths.size());
  short_codes_.fill({});
  const std::vector<std::uint16_t> codes = codes_of(lengths);
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    const Symbol symbol{static_cast<std::uint16_t>(i), lengths[i]};
    if (symbol.bits == 0) continue;
    by_code_[places[symbol.bits]++] = symbol.value;
    if (symbol.bits > kShortBits) continue;
    for (std::size_t at = codes[i]; at < short_codes_.size(); at += std::size_t{1} << symbol.bits)
      short_codes_[at] = symbol;
  }
}

// `rank` is the code so far, counted from the first one of its length.
HuffmanDecoder::Symbol HuffmanDecoder::decode_long(std::uint64_t bits) const {
  unsigned rank = 0;
  unsigned shorter = 0;
  for (std::uint16_t length = 1; length <= kMaxCodeBits; ++length, bits >>= 1) {
    rank = 2 * rank + static_cast<unsigned>(bits & 1);
    if (rank < counts_[length]) return {by_code_[shorter + rank], length};
    rank -= counts_[length];
    shorter += counts_[length];
  }
  return {};
}

}  // namespace ssmar::codec::deflate
