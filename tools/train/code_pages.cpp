#include "tools/train/code_pages.h"

#include <iconv.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <string>

#include "codec/math/functions.h"
#include "codec/text/code_pages.h"
#include "codec/text/utf8.h"

namespace ssmar::train {
namespace {

using codec::Content;
using codec::text::CodePage;
using Table = std::vector<std::uint16_t>;
using CharacterCounts = std::map<char32_t, double>;

// No two entries get the same code point.
Table table_of(std::string_view name, std::size_t entries, std::size_t first = 0) {
  iconv_t converter = iconv_open("UTF-16LE", std::string(name).c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw Error("iconv does not know " + std::string(name));
  Table table(entries);
  std::set<std::uint16_t> taken;
  for (std::size_t entry = first; entry < entries; ++entry) {
    Bytes character;
    CodePage::write_entry(entry, character);
    std::string unit(2, '\0');
    char* in = reinterpret_cast<char*>(character.data());
    char* out = unit.data();
    std::size_t in_left = character.size();
    std::size_t out_left = unit.size();
    bool known = iconv(converter, &in, &in_left, &out, &out_left) == 0;
    known = iconv(converter, nullptr, nullptr, &out, &out_left) == 0 && known;  // it may wait for an accent
    const auto c = ByteReader(as_bytes(unit)).fixed<std::uint16_t>();
    table[entry] = known && c >= 0x80 && taken.insert(c).second ? c : 0;
    iconv(converter, nullptr, nullptr, nullptr, nullptr);
  }
  iconv_close(converter);
  return table;
}

// A source's name starts with its language, unless its kind is one.
std::map<std::string, CharacterCounts> count_characters(const std::vector<Source>& sources) {
  const std::set<std::string> skipped = {"code", "manuals", "markup", "records"};
  std::map<std::string, CharacterCounts> languages;
  for (const Source& source : sources) {
    if (skipped.contains(source.kind)) continue;
    const bool has_code = source.kind == "latin" || source.kind == "letters";
    CharacterCounts& counts =
        languages[has_code ? source.name.substr(0, source.name.find('-')) : source.kind];
    for (std::size_t i = 0; i < source.text.size(); ++i) {
      if (source.text[i] >= 0xc0) ++counts[codec::text::decode_utf8(ByteView(source.text).subspan(i)).value];
    }
  }
  return languages;
}

// Nothing if the table lacks much of the language. Punctuation does not count, since people did without it.
Bytes profile_of(const Table& table, const CharacterCounts& counts, std::size_t entries) {
  const std::set<std::uint16_t> held(table.begin(), table.end());
  double total = 0;
  double letters = 0;
  double lacking = 0;
  for (const auto& [c, count] : counts) {
    total += count;
    if (c < 0xc0 || (c >= 0x2000 && c < 0x3000)) continue;
    letters += count;
    lacking += c > 0xffff || !held.contains(static_cast<std::uint16_t>(c)) ? count : 0;
  }
  const bool is_paired = entries > CodePage::kSingles;
  const bool has_many_characters = counts.size() > 700;
  if (lacking > (is_paired ? .3 : .08) * letters || is_paired != has_many_characters) return {};
  const double least_share = is_paired ? 2e-6 : 1e-4;
  Bytes costs;
  for (std::size_t entry = 0; entry < entries; ++entry) {
    const auto count = counts.find(table[entry]);
    const double share = least_share + (count == counts.end() ? 0 : count->second / total);
    const bool is_character = table[entry] >= 0xa0;
    costs.push_back(is_character ? static_cast<std::uint8_t>(std::lround(
                                       codec::scalar::log(static_cast<float>(1 / share)) * 11.54F))
                                 : codec::text::kCostOfNoCharacter);
  }
  return costs;
}

// These hold each other's characters, but are used for one language each.
bool is_used_for(Content encoding, const std::string& language) {
  const std::map<Content, std::string> only = {
      {Content::kGbk, "chinese"},       {Content::kGb18030, "chinese"}, {Content::kBig5, "chinese"},
      {Content::kShiftJis, "japanese"}, {Content::kEucJp, "japanese"},  {Content::kEucKr, "korean"}};
  return !only.contains(encoding) || only.at(encoding) == language;
}

}  // namespace

std::vector<std::uint16_t> code_page_tables() {
  Table tables = table_of("WINDOWS-1251", CodePage::kSingles);
  for (const std::uint16_t c : table_of("WINDOWS-1252", CodePage::kSingles)) tables.push_back(c);
  const Table gbk = table_of("GBK", CodePage::kPairsEnd, CodePage::kSingles);
  tables.insert(tables.end(), gbk.begin() + CodePage::kSingles, gbk.end());
  return tables;
}

Bytes make_code_pages(const std::vector<Source>& sources) {
  std::vector<std::pair<Content, Table>> tables = {
      {Content::kWindows1252, table_of("WINDOWS-1252", CodePage::kSingles)},
      {Content::kWindows1251, table_of("WINDOWS-1251", CodePage::kSingles)},
      {Content::kGbk, table_of("GBK", CodePage::kPairsEnd, CodePage::kSingles)}};
  Bytes file;
  auto kind = static_cast<std::size_t>(Content::kShiftJis);
  for (const std::string_view name : codec::text::kCodePageNames) {
    const auto encoding = static_cast<Content>(kind++);
    tables.emplace_back(encoding, table_of(name, CodePage::entries_of(encoding)));
    for (const std::uint16_t c : tables.back().second) append_fixed(file, c);
  }
  const std::map<std::string, CharacterCounts> languages = count_characters(sources);
  for (const auto& [encoding, table] : tables) {
    for (const auto& [language, counts] : languages) {
      const Bytes costs = is_used_for(encoding, language)
                              ? profile_of(table, counts, std::min(table.size(), CodePage::kPairsEnd))
                              : Bytes();
      if (!costs.empty()) file.push_back(static_cast<std::uint8_t>(encoding));
      append(file, costs);
    }
  }
  return file;
}

}  // namespace ssmar::train
