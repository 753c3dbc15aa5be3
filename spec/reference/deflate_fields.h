// deflate.md: fields.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <map>

#include "range_decoder.h"

namespace reference {

class Corrections {
 public:
  struct Name {
    std::string_view text;
    std::array<u64, 2> indices{};

    auto operator<=>(const Name&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is the compiler's
  };

  explicit Corrections(std::string_view code) : coder_(code) {}

  bool flag(const Name& name, u64 part = 0) {
    Flag& flag = flags_[{name, part}];
    const bool bit = coder_.decode(std::max<u64>(flag.p >> 16, 1));
    const auto r = std::bit_width(flag.n + 1);
    flag.n = std::min<u64>(flag.n + 1, 126);
    flag.p = bit ? flag.p + ((0xFFFFFFFF - flag.p) >> r) : flag.p - (flag.p >> r);
    return bit;
  }

  bool rare() { return coder_.decode(2048); }

  u64 bits(u64 k) {
    u64 value = 0;
    for (; k > 0; --k) value = 2 * value + (coder_.decode(32768) ? 1 : 0);
    return value;
  }

  u64 unless(u64 usual, u64 k) { return rare() ? bits(k) : usual; }

  u64 symbol(u64 k, const Name& name, u64 first_part = 0) {
    u64 node = 1;
    for (u64 i = 0; i < k; ++i) node = 2 * node + (flag(name, first_part + node) ? 1 : 0);
    return node - (u64{1} << k);
  }

  u64 number(const Name& name) {
    u64 w = 0;
    while (flag(name, 4 * w)) must(++w < 24, "a number of the corrections is too wide");
    const u64 t = std::min<u64>(w, 2);
    const u64 top = symbol(t, name, 4 * w);
    return (u64{1} << w) + (top << (w - t)) + bits(w - t) - 1;
  }

 private:
  struct Flag {
    u64 p = u64{1} << 31, n = 0;
  };

  RangeDecoder coder_;
  std::map<std::pair<Name, u64>, Flag> flags_;
};

}  // namespace reference
