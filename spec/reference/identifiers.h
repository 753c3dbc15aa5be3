// text.md: identifiers.
#pragma once

#include <map>

#include "range_decoder.h"

namespace reference {

class Identifiers {
 public:
  explicit Identifiers(Fields& in) {
    const u64 used = in.integer(32);
    for (char placeholder = 0; placeholder < 32; ++placeholder) {
      if ((used >> placeholder & 1) == 0) continue;
      patterns_[placeholder] = in.bytes(in.varint(1, 128));
      for (const u8 place : patterns_[placeholder]) must(place < 140, "a pattern has an unknown set");
    }
    code_ = in.text();
  }

  std::string put_into(std::string_view text) const {
    RangeDecoder coder(code_);
    std::string out;
    for (const char c : text) {
      if (!patterns_.contains(c)) {
        out += c;
        continue;
      }
      for (const u8 place : patterns_.at(c))
        out += place < 128 ? static_cast<char>(place) : choose(set(place), coder);
    }
    return out;
  }

 private:
  static std::string set(u8 place) {
    const std::string d = "0123456789";
    const std::string u = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    const std::string l = "abcdefghijklmnopqrstuvwxyz";
    const std::string sets[] = {
        "89ab",       "89AB", d,     d + "abcdef", d + "ABCDEF",     d + "ABCDEFGHJKMNPQRSTVWXYZ",
        "234567" + u, d + l,  d + u, d + u + l,    "+/" + d + u + l, "-" + d + u + "_" + l};
    return sets[place - 128];
  }

  static char choose(std::string set, RangeDecoder& coder) {
    while (set.size() > 1) {
      const u64 half = set.size() / 2;
      set = coder.decode(65536 * half / set.size()) ? set.substr(0, half) : set.substr(half);
    }
    return set[0];
  }

  std::map<char, std::string> patterns_;
  std::string code_;
};

}  // namespace reference
