// Text in another encoding -> UTF-8, through iconv.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ssmar::tools {

// None if the encoding is unknown, or the text is not in it.
std::optional<std::string> to_utf8(std::string_view text, const std::string& encoding);

// iconv's name for what a user typed, such as "cp866" or "Shift JIS". None if it knows no such encoding.
std::optional<std::string> encoding_named(std::string_view typed);

}  // namespace ssmar::tools
