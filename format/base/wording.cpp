#include "format/base/wording.h"

#include <charconv>

#include "format/base/arithmetic.h"

namespace ssmar::format {

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string hex_digits(std::uint64_t number) {
  std::string digits;
  for (int shift = 60; shift >= 0; shift -= 4) digits += "0123456789abcdef"[(number >> shift) & 0xf];
  return digits;
}

std::string size_in_words(std::uint64_t bytes) {
  const char* unit = " bytes";
  for (const char* larger : {" KiB", " MiB", " GiB", " TiB"}) {
    if (bytes < 10'000 && (bytes == 0 || bytes % 1024 != 0)) break;
    bytes = divide_up(bytes, 1024);
    unit = larger;
  }
  return std::to_string(bytes) + unit;
}

std::optional<std::uint64_t> parse_number(std::string_view text) {
  std::uint64_t value = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, value);
  if (error != std::errc{} || end != last) return {};
  return value;
}

}  // namespace ssmar::format
