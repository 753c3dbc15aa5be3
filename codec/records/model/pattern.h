// A pattern spells a number: its bytes stand for themselves, or are operators that take digits from the
// number's low end. So a time, an address or a price is one integer, and can be coded as a difference.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "codec/records/model/value.h"

namespace ssmar::codec::records {

enum Operator : char {
  kInteger = 1,  // all that is left, with the sign
  kDigit,
  kTrimmedDigit,  // left out if it is 0 and no digit stands to its right
  kTrimmedPoint,  // a '.', left out if no digit stands to its right
  kMinutes,       // or seconds: two digits, below 60
  kHours,         // two digits, below 24
  kOctet,         // below 256, not padded
  kDashedDate,    // all that is left, as days from 1 March 1800
  kSlashedDate,
  kLowerHexDigit,
  kUpperHexDigit,
  kLowerHex,  // all that is left
  kUpperHex,
  kIntegerUnlessZero,  // as in .5
};
inline constexpr unsigned char kFirstLiteral = 16;

inline constexpr unsigned kMostScale = 18;
inline constexpr auto kPowersOfTen = [] {
  std::array<std::uint64_t, kMostScale + 1> powers{1};
  for (unsigned i = 1; i <= kMostScale; ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

struct Pattern {
  explicit Pattern(std::string_view pattern);

  // A float is printed with so many significant digits, so a larger one has fewer after its point.
  unsigned decades_of_float(std::uint64_t number) const {
    constexpr unsigned kLeastScale = 6;
    if (scale < kLeastScale) return 0;
    return static_cast<unsigned>(std::ranges::upper_bound(kPowersOfTen, magnitude(number)) -
                                 kPowersOfTen.begin());
  }

  std::string bytes;
  unsigned scale = 0;  // the digits after its decimal point
};

// Rounds towards zero.
inline std::uint64_t rescale(std::uint64_t number, unsigned from, unsigned to) {
  if (to >= from) return number * kPowersOfTen[to - from];
  return static_cast<std::uint64_t>(static_cast<std::int64_t>(number) /
                                    static_cast<std::int64_t>(kPowersOfTen[from - to]));
}

// No operator makes more than 21 bytes.
using SpellingBuffer = std::array<char, 21 * kLongestPattern>;
std::string_view spell(std::string_view pattern, std::uint64_t number, SpellingBuffer& buffer);

// The inverse of the date operators, for a year from 1801.
std::uint64_t days_of(unsigned year, unsigned month, unsigned day);

}  // namespace ssmar::codec::records
