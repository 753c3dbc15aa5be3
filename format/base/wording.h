// Numbers as text.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ssmar::format {

std::string with_commas(std::uint64_t number);   // "1,048,576"
std::string hex_digits(std::uint64_t number);    // always 16
std::string size_in_words(std::uint64_t bytes);  // "900 bytes", "12 KiB", "513 MiB"; rounded up

std::optional<std::uint64_t> parse_number(std::string_view text);  // decimal digits and nothing else

}  // namespace ssmar::format
