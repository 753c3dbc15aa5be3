#include "format/search/character_set.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <utility>

#include "format/base/names.h"

namespace ssmar::format {
namespace {

constexpr char32_t kLastAscii = 0x7f;
constexpr char32_t kLastCased = 0x1e943;
constexpr char32_t kLastClassified = 0x323af;  // beyond it are only tags and private use

bool is_of(char32_t c, utf8proc_category_t first, utf8proc_category_t last) {
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(c));
  return category >= first && category <= last;
}

bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }

// As in glibc, the vowel signs of the scripts from Hebrew to Balinese count, and so do other digits than
// ASCII's.
bool is_alphanumeric(char32_t c) {
  return is_of(c, UTF8PROC_CATEGORY_LU, UTF8PROC_CATEGORY_LO) ||
         is_of(c, UTF8PROC_CATEGORY_ND, UTF8PROC_CATEGORY_NL) ||
         (c >= 0x5b0 && c < 0x1dc0 && is_of(c, UTF8PROC_CATEGORY_MN, UTF8PROC_CATEGORY_MC));
}

bool is_blank(char32_t c) {
  const bool holds_together = c == 0xa0 || c == 0x2007 || c == 0x202f;
  return c == '\t' || (is_of(c, UTF8PROC_CATEGORY_ZS, UTF8PROC_CATEGORY_ZS) && !holds_together);
}

bool is_space(char32_t c) { return is_blank(c) || (c >= '\n' && c <= '\r') || c == 0x2028 || c == 0x2029; }
bool is_control(char32_t c) { return is_of(c, UTF8PROC_CATEGORY_ZL, UTF8PROC_CATEGORY_CC); }
bool is_printable(char32_t c) {
  return !is_control(c) && !is_of(c, UTF8PROC_CATEGORY_CN, UTF8PROC_CATEGORY_CN);
}
bool is_graphic(char32_t c) { return is_printable(c) && !is_space(c); }

struct CharacterClass {
  std::string_view name;
  bool (*holds)(char32_t);
};

constexpr std::array<CharacterClass, 12> kClasses = {{
    {"alnum", is_alphanumeric},
    {"alpha", [](char32_t c) { return is_alphanumeric(c) && !is_digit(c); }},
    {"blank", is_blank},
    {"cntrl", is_control},
    {"digit", is_digit},
    {"graph", is_graphic},
    {"lower", [](char32_t c) { return is_of(c, UTF8PROC_CATEGORY_LL, UTF8PROC_CATEGORY_LL); }},
    {"print", is_printable},
    {"punct", [](char32_t c) { return is_graphic(c) && !is_alphanumeric(c); }},
    {"space", is_space},
    {"upper", [](char32_t c) { return is_of(c, UTF8PROC_CATEGORY_LU, UTF8PROC_CATEGORY_LU); }},
    {"xdigit", [](char32_t c) { return is_digit(c) || ((c | 0x20) >= 'a' && (c | 0x20) <= 'f'); }},
}};

}  // namespace

char32_t take_in(Alphabet alphabet, std::string_view& text) {
  if (alphabet == Alphabet::kUtf8) return take_character(text);
  return static_cast<unsigned char>(std::exchange(text, text.substr(1)).front());
}

bool is_word_character(char32_t character, Alphabet alphabet) {
  if (character <= kLastAscii) return is_ascii_word_character(character);
  return alphabet == Alphabet::kUtf8 && character <= kLastCharacter && is_alphanumeric(character);
}

CharacterSet CharacterSet::of(char32_t character) {
  CharacterSet set;
  set.add({character, character});
  return set;
}

std::optional<CharacterSet> CharacterSet::of_class(std::string_view name, Alphabet alphabet) {
  const auto found = std::ranges::find(kClasses, name, &CharacterClass::name);
  if (found == kClasses.end()) return std::nullopt;
  CharacterSet set;
  for (char32_t c = 0; c <= (alphabet == Alphabet::kUtf8 ? kLastClassified : kLastAscii); ++c) {
    if (found->holds(c)) set.add({c, c});
  }
  return set;
}

void CharacterSet::add(Range range) {
  const auto first =
      std::ranges::partition_point(ranges_, [&](const Range& each) { return each.last + 1 < range.first; });
  auto end = first;
  for (; end != ranges_.end() && end->first <= range.last + 1; ++end)
    range = {std::min(range.first, end->first), std::max(range.last, end->last)};
  ranges_.insert(ranges_.erase(first, end), range);
}

void CharacterSet::add(const CharacterSet& other) {
  for (const Range& range : other.ranges_) add(range);
}

CharacterSet CharacterSet::in_any_case(Alphabet alphabet) const {
  // Small letters whose capital has another one: long s, dotless i and final sigma.
  constexpr std::array<std::pair<utf8proc_int32_t, char32_t>, 3> kSecondSmallLetters = {
      {{'S', 0x17f}, {'I', 0x131}, {0x3a3, 0x3c2}}};
  const char32_t last = alphabet == Alphabet::kUtf8 ? kLastCased : kLastAscii;
  CharacterSet wider = *this;
  const auto include = [&](auto other) {
    const auto character = static_cast<char32_t>(other);
    if (character <= last) wider.add({character, character});
  };
  for (const Range& range : ranges_) {
    for (char32_t c = range.first; c <= std::min(range.last, last); ++c) {
      const utf8proc_int32_t capital = utf8proc_toupper(static_cast<utf8proc_int32_t>(c));
      const utf8proc_int32_t small = utf8proc_tolower(capital);
      if (c == 0xdf || utf8proc_toupper(small) != capital || small == capital)
        continue;  // grep has no capital sharp s
      include(capital);
      include(small);
      for (const auto& [its_capital, second] : kSecondSmallLetters) {
        if (its_capital == capital) include(second);
      }
    }
  }
  return wider;
}

CharacterSet CharacterSet::complement(Alphabet alphabet) const {
  const char32_t last = alphabet == Alphabet::kUtf8 ? kLastCharacter : 0xff;
  CharacterSet others;
  char32_t next = 0;
  for (const Range& range : ranges_) {
    if (range.first > next) others.ranges_.push_back({next, range.first - 1});
    next = range.last + 1;
  }
  if (next <= last) others.ranges_.push_back({next, last});
  return others;
}

}  // namespace ssmar::format
