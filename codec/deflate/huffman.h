// Canonical Huffman codes, as deflate defines them by their lengths.
#pragma once

#include "codec/deflate/segment.h"

namespace ssmar::codec::deflate {

inline constexpr unsigned kMaxCodeBits = 15;

// False if the lengths ask for more codes than there are. Some may stay unused.
bool is_prefix_code(const CodeLengths& lengths);

// Each symbol's code, with its first bit lowest.
std::vector<std::uint16_t> codes_of(const CodeLengths& lengths);

class HuffmanDecoder {
 public:
  struct Symbol {
    std::uint16_t value = 0;
    std::uint16_t bits = 0;  // 0 where there is no such code
  };

  void load(const CodeLengths& lengths);  // of a prefix code

  Symbol decode(std::uint64_t bits) const {
    const Symbol symbol = short_codes_[bits % short_codes_.size()];
    return symbol.bits != 0 ? symbol : decode_long(bits);
  }

 private:
  static constexpr unsigned kShortBits = 10;

  Symbol decode_long(std::uint64_t bits) const;

  std::array<Symbol, std::size_t{1} << kShortBits> short_codes_{};
  std::array<std::uint16_t, kMaxCodeBits + 1> counts_{};  // of each length
  std::vector<std::uint16_t> by_code_;
};

}  // namespace ssmar::codec::deflate
