#include "tools/text/name_list.h"

#include "codec/errors.h"
#include "tools/basics.h"
#include "tools/text/recode.h"

namespace ssmar::tools {
namespace {

constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

// The encoding that a list announces, by a byte-order mark or by the NUL in each of its first characters.
const char* wide_encoding_of(std::string_view text) {
  if (text.starts_with("\xff\xfe")) return "UTF-16LE";
  if (text.starts_with("\xfe\xff")) return "UTF-16BE";
  if (text.size() < 4 || text.size() % 2 != 0 || text.find('\n') == std::string_view::npos) return nullptr;
  if (text[1] == '\0' && text[3] == '\0') return "UTF-16LE";
  if (text[0] == '\0' && text[2] == '\0') return "UTF-16BE";
  return nullptr;
}

}  // namespace

std::optional<std::string> as_plain_text(std::string_view saved) {
  const char* encoding = wide_encoding_of(saved);
  std::optional<std::string> text = encoding == nullptr ? std::string(saved) : to_utf8(saved, encoding);
  if (text && text->starts_with(kUtf8Mark)) text->erase(0, kUtf8Mark.size());
  return text;
}

std::vector<std::string> parse_name_lines(std::string_view text) {
  const std::optional<std::string> plain = as_plain_text(text);
  if (!plain) throw Error("the list starts as UTF-16 but does not go on so; save it as UTF-8");
  text = *plain;
  if (text.find('\0') != std::string_view::npos) {
    throw Error("the list holds a NUL byte; add --null if NUL ends each name");
  }

  std::vector<std::string> names;
  for (std::string_view line : split(text, text.find('\n') == std::string_view::npos ? '\r' : '\n')) {
    if (line.ends_with('\r')) line.remove_suffix(1);
    if (line.find_first_not_of(" \t") != std::string_view::npos) names.emplace_back(line);
  }
  return names;
}

std::vector<std::string> parse_null_ended_names(std::string_view text) {
  const std::vector<std::string_view> names = split(text, '\0');
  return {names.begin(), names.end()};
}

}  // namespace ssmar::tools
