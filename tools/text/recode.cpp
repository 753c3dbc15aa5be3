#include "tools/text/recode.h"

#include <iconv.h>

#include <cctype>
#include <cstdint>

namespace ssmar::tools {

std::optional<std::string> to_utf8(std::string_view text, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  constexpr std::size_t kMostGrowth = 12;
  std::string source(text);
  std::string utf8(source.size() * kMostGrowth + kMostGrowth, '\0');
  char* in = source.data();
  char* out = utf8.data();
  std::size_t in_left = source.size();
  std::size_t out_left = utf8.size();
  constexpr auto kFailed = static_cast<std::size_t>(-1);
  // The second call lets go of a letter that was held back in case an accent followed.
  const bool converted = iconv(converter, &in, &in_left, &out, &out_left) != kFailed &&
                         iconv(converter, nullptr, nullptr, &out, &out_left) != kFailed;
  iconv_close(converter);
  if (!converted) return std::nullopt;
  utf8.resize(utf8.size() - out_left);
  return utf8;
}

std::optional<std::string> encoding_named(std::string_view typed) {
  std::string letters;
  for (const char letter : typed) {
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0)
      letters += static_cast<char>(std::toupper(letter));
  }
  // What Windows wrote. iconv's own Shift JIS lacks its extra characters, and reads a backslash as a yen
  // sign.
  if (letters == "SHIFTJIS" || letters == "SJIS") letters = "CP932";
  if (letters.empty() || typed.find('/') != std::string_view::npos) return std::nullopt;
  for (const std::string& name : {letters, std::string(typed)}) {
    if (to_utf8("a/", name) == "a/") return name;
  }
  return std::nullopt;
}

}  // namespace ssmar::tools
