// Numbers as messages show them.
#pragma once

#include <cstdint>
#include <string>

namespace ssmar::format {

std::string with_commas(std::uint64_t number);   // "1,048,576"
std::string hex_digits(std::uint64_t number);    // always 16
std::string size_in_words(std::uint64_t bytes);  // "900 bytes", "12 KiB", "513 MiB"; rounded up

}  // namespace ssmar::format
