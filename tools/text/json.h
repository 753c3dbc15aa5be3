// One flat JSON object on one line.
#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/text/escape.h"

namespace ssmar::tools {

class JsonLine {
 public:
  JsonLine& text(std::string_view key, std::string_view value) { return field(key, json_string(value)); }
  JsonLine& number(std::string_view key, std::integral auto value) {
    return field(key, std::to_string(value));
  }
  JsonLine& flag(std::string_view key, bool value) { return field(key, value ? "true" : "false"); }
  JsonLine& null(std::string_view key) { return field(key, "null"); }

  JsonLine& text_or_null(std::string_view key, std::string_view value) {
    return value.empty() ? null(key) : text(key, value);
  }
  template <std::integral Number>
  JsonLine& number_or_null(std::string_view key, std::optional<Number> value) {
    return value ? number(key, *value) : null(key);
  }
  JsonLine& flag_or_null(std::string_view key, std::optional<bool> value) {
    return value ? flag(key, *value) : null(key);
  }

  // Each of `values` is JSON already.
  JsonLine& array(std::string_view key, const std::vector<std::string>& values) {
    std::string joined;
    for (const std::string& value : values) joined.append(joined.empty() ? "" : ",").append(value);
    return field(key, '[' + joined + ']');
  }
  // JSON cannot hold bytes that are not UTF-8, so such a value also gets the field KEY_hex.
  JsonLine& bytes(std::string_view key, std::string_view value) {
    text(key, value);
    return is_utf8(value) ? *this : text(std::string(key) + "_hex", to_hex(value));
  }

  std::string line() const { return "{" + fields_ + "}\n"; }

 private:
  JsonLine& field(std::string_view key, std::string_view value) {
    if (!fields_.empty()) fields_ += ',';
    fields_.append("\"").append(key).append("\":").append(value);
    return *this;
  }

  std::string fields_;
};

}  // namespace ssmar::tools
