// Random identifiers, such as UUIDs and hashes, teach a model nothing and take it long. A placeholder stands
// for each in the text, and its digits are coded beside it. See "Identifiers" in spec/text.md.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "codec/range_coder.h"

namespace ssmar::codec::text {

// A place in a pattern is an ASCII character, or kFirstDigitSet plus an index into these.
inline constexpr std::uint8_t kFirstDigitSet = 128;
inline constexpr std::array<std::string_view, 12> kDigitSets = {
    "89ab",
    "89AB",
    "0123456789",
    "0123456789abcdef",
    "0123456789ABCDEF",
    "0123456789ABCDEFGHJKMNPQRSTVWXYZ",
    "234567ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "0123456789abcdefghijklmnopqrstuvwxyz",
    "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz",
    "+/0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz",
    "-0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz"};

inline constexpr std::size_t kLongestIdentifier = 128;
inline constexpr std::size_t kPlaceholders = 32;  // the control characters

// Where `c` is among the digits of a place, or -1.
int digit_of(std::uint8_t place, std::uint8_t c);

struct Identifiers {
  void write(Bytes& out) const;
  static Identifiers read(ByteReader& in);  // throws DamagedArchive

  // Stops once the result has `enough` bytes. Throws DamagedArchive.
  Bytes put_into(ByteView text, std::size_t enough) const;

  std::array<Bytes, kPlaceholders> patterns;  // by placeholder; empty for a byte that stands for itself
  Bytes code;
};

// An encoder takes the digits from `identifier`, and a decoder puts them there.
void code_identifier(RangeCoder& coder, ByteView pattern, std::uint8_t* identifier);

}  // namespace ssmar::codec::text
