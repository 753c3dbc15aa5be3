#include "codec/text/identifiers.h"

#include <algorithm>

namespace ssmar::codec::text {

int digit_of(std::uint8_t place, std::uint8_t c) {
  static constexpr auto kDigits = [] {
    std::array<std::array<std::int8_t, 256>, kDigitSets.size()> digits{};
    for (std::size_t set = 0; set < digits.size(); ++set) {
      digits.at(set).fill(-1);
      for (std::size_t i = 0; i < kDigitSets.at(set).size(); ++i)
        digits.at(set).at(static_cast<std::uint8_t>(kDigitSets.at(set)[i])) = static_cast<std::int8_t>(i);
    }
    return digits;
  }();
  return place < kFirstDigitSet ? (c == place ? 0 : -1) : kDigits[place - kFirstDigitSet][c];
}

void code_identifier(RangeCoder& coder, ByteView pattern, std::uint8_t* identifier) {
  for (const std::uint8_t place : pattern) {
    if (place < kFirstDigitSet) {
      *identifier++ = place;
      continue;
    }
    const std::string_view set = kDigitSets[place - kFirstDigitSet];
    const auto digit = static_cast<unsigned>(digit_of(place, *identifier));
    unsigned first = 0;
    for (auto count = static_cast<unsigned>(set.size()); count > 1;) {
      const unsigned lower = count / 2;
      const bool is_lower = coder.code(count % 2 == 0 ? 32768 : 65536 * lower / count, digit < first + lower);
      first += is_lower ? 0 : lower;
      count = is_lower ? lower : count - lower;
    }
    *identifier++ = static_cast<std::uint8_t>(set[first]);
  }
}

void Identifiers::write(Bytes& out) const {
  std::uint32_t used = 0;
  for (std::size_t i = 0; i < kPlaceholders; ++i) used |= patterns[i].empty() ? 0 : 1U << i;
  append_fixed(out, used);
  for (const Bytes& pattern : patterns) {
    if (!pattern.empty()) append_varint(out, pattern.size());
    append(out, pattern);
  }
  append_varint(out, code.size());
  append(out, code);
}

Identifiers Identifiers::read(ByteReader& in) {
  Identifiers identifiers;
  const auto used = in.fixed<std::uint32_t>();
  for (std::size_t i = 0; i < kPlaceholders; ++i) {
    if ((used >> i & 1) == 0) continue;
    const ByteView pattern = in.take(in.varint());
    if (pattern.empty() || pattern.size() > kLongestIdentifier ||
        std::ranges::max(pattern) >= kFirstDigitSet + kDigitSets.size())
      throw DamagedArchive("the pattern of its identifiers is impossible");
    append(identifiers.patterns[i], pattern);
  }
  append(identifiers.code, in.take(in.varint()));
  return identifiers;
}

Bytes Identifiers::put_into(ByteView text, std::size_t enough) const {
  RangeCoder coder = RangeCoder::decoder(code);
  Bytes out;
  out.reserve(enough + kLongestIdentifier);
  for (std::size_t i = 0; i < text.size() && out.size() < enough; ++i) {
    if (text[i] >= kPlaceholders || patterns[text[i]].empty()) {
      out.push_back(text[i]);
      continue;
    }
    const Bytes& pattern = patterns[text[i]];
    out.resize(out.size() + pattern.size());
    code_identifier(coder, pattern, &out[out.size() - pattern.size()]);
  }
  return out;
}

}  // namespace ssmar::codec::text
