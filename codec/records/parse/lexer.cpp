// Lexer: the choice of a dialect, columns, prose and tables.
#include "codec/records/parse/lexer.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "codec/records/model/value.h"
#include "codec/records/parse/characters.h"
#include "codec/records/parse/quick_hash.h"

namespace ssmar::codec::records {
namespace {

constexpr std::size_t kLongestQuoted = 16 << 10;  // a quote that is not closed by then is a plain byte
constexpr std::size_t kLongestAside = 8 << 10;    // a stack trace, say, that does not end a log
constexpr std::uint32_t kWidestTable = 1024;
constexpr std::uint32_t kOverflowColumns = 64;

// Where a field that begins with a quote ends, or 0 if its quotes are broken.
std::size_t end_of_quoted(std::string_view text, char delimiter) {
  text = text.substr(0, kLongestQuoted);
  for (std::size_t at = text.find('"', 1); at != std::string_view::npos; at = text.find('"', at + 1)) {
    const char next = char_at(text, at + 1);
    if (next == delimiter || next == '\n' || next == '\r') return at + 1;
    if (next == '"') {
      ++at;
    } else if (text[at - 1] != '\\') {
      break;
    }
  }
  return 0;
}

// Its signs, its first letter, and about how long it is.
std::uint64_t shape_of(std::string_view value) {
  std::uint64_t shape = hash(std::bit_width(value.size()), is_letter(char_at(value, 0)) ? value[0] : 0);
  for (const char c : value.substr(0, 32))
    shape = is_digit(c) || is_letter(c) ? shape : shape * 61 + static_cast<unsigned char>(c);
  return shape;
}

}  // namespace

Lexer::Lexer(std::string_view text)
    : spans{{0, 0, 0}}, text_(text), evidence_(kMostColumns / 2), seen_(1 << 16), fan_outs_(1 << 16) {
  column_of(0);
}

void Lexer::read(std::size_t bytes, std::size_t most) {
  const std::size_t end = std::min(text_.size(), at_ + bytes);
  while (at_ < end && spans.size() < most) {
    if (at_ >= next_choice_) choose_dialect();
    const std::size_t limit = std::min(text_.size(), at_ + kStepBytes);
    switch (dialect_.kind) {
      case Dialect::kProse:
        read_prose(limit);
        break;
      case Dialect::kDelimited:
        read_delimited(limit);
        break;
      case Dialect::kJson:
        read_json(limit);
        break;
      case Dialect::kSql:
        read_sql(limit);
        break;
      case Dialect::kLog:
        read_log(limit);
        break;
    }
  }
}

void Lexer::choose_dialect() {
  constexpr std::size_t kAfterChange = 512;
  constexpr std::size_t kWhileSteady = 8192;
  const Dialect found = dialect_of(text_.substr(at_), dialect_);
  if (found.kind != Dialect::kProse) last_records_ = at_;
  const bool is_steady = found == dialect_ && found.kind != Dialect::kProse;
  next_choice_ = at_ + (is_steady ? kWhileSteady : kAfterChange);
  const std::size_t longest_aside = dialect_.kind == Dialect::kDelimited ? 2 * kAfterChange : kLongestAside;
  if (found == dialect_ || (found.kind == Dialect::kProse && at_ < last_records_ + longest_aside)) return;
  dialect_ = found;
  field_ = 0;
  is_in_row_ = false;
}

std::uint32_t Lexer::column_of(std::uint64_t key) {
  const std::uint64_t h = hash(key, 0);
  const std::uint32_t column = columns_.find(h);
  if (column != HashIndex::kNone) [[likely]]
    return column;
  const auto count = static_cast<std::uint32_t>(columns_.size());
  if (count == kMostColumns / 2) return count - 1 - static_cast<std::uint32_t>(h >> 32) % kOverflowColumns;
  columns_.add(h, count);
  return count;
}

void Lexer::add(std::size_t begin, std::size_t end, std::uint64_t key) {
  // The format wants a byte in each value or in the glue after it.
  if (spans.back().begin == begin && (begin > 0 || spans.size() > 1)) {
    spans.back().end = static_cast<std::uint32_t>(end);
    return;
  }
  spans.push_back({static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end), column_of(key)});
}

bool Lexer::was_seen(std::uint64_t h) {
  const auto tag = static_cast<std::uint32_t>(h >> 16);
  return std::exchange(seen_[static_cast<std::size_t>(h >> 48)], tag) == tag;
}

// Whether a column's values are mostly new, yet but for their numbers like earlier ones.
bool Lexer::holds_messages(std::uint32_t column, std::string_view value) {
  constexpr int kEnough = 24;
  Evidence& evidence = evidence_[column];
  if (evidence.messages >= kEnough) return true;
  if (++evidence.values > 256 && evidence.values % 1024 > 64) return false;
  std::uint64_t skeleton = column;
  std::uint64_t word = 0;
  bool has_digit = false;
  for (const char c : value) {
    if (is_digit(c) || is_letter(c)) {
      word = word * 61 + static_cast<unsigned char>(c);
      has_digit = has_digit || is_digit(c);
    } else {
      skeleton = hash(skeleton, has_digit ? 0 : word, static_cast<unsigned char>(c));
      word = 0;
      has_digit = false;
    }
  }
  const bool is_old = was_seen(hash(quick_hash(value), column));
  const bool has_old_skeleton = was_seen(hash(skeleton, 1));
  evidence.messages = std::max(evidence.messages + (has_old_skeleton && !is_old ? 2 : -1), 0);
  return false;
}

// In a table of attributes and values, each attribute's values get a column. Such values are mostly new, and
// have the shape of the last with their attribute, not of the last row.
std::uint64_t Lexer::key_by_attribute(std::uint64_t key, std::string_view value) {
  constexpr std::uint32_t kProbes = 256;
  constexpr int kEnough = 64;
  constexpr std::uint8_t kMostAttributes = 128;
  Evidence& evidence = evidence_[column_of(key)];
  if (evidence.probes == kProbes && evidence.attribute < kEnough) return key;
  const Span& before = spans.back();
  const std::uint64_t own_key = hash(key, quick_hash(text_.substr(before.begin, before.end - before.begin)));
  if (evidence.attribute >= kEnough) {
    std::uint8_t& attributes = fan_outs_[static_cast<std::size_t>(hash(key, 4) >> 48)];
    if (columns_.find(hash(own_key, 0)) != HashIndex::kNone) return own_key;
    return attributes < kMostAttributes && ++attributes > 0 ? own_key : key;
  }
  ++evidence.probes;
  const std::uint64_t shape = shape_of(value);
  const bool is_new = !was_seen(hash(key, quick_hash(value), 4));
  const bool fits_attribute = was_seen(hash(own_key, shape, 4));
  const bool fits_last = std::exchange(evidence.shape, shape) == shape;
  evidence.attribute += fits_last ? -1 : static_cast<int>(is_new && fits_attribute);
  return key;
}

void Lexer::add_or_split(std::size_t begin, std::size_t end, std::uint64_t key) {
  constexpr std::size_t kShortestMessage = 40;
  const std::string_view value = text_.substr(begin, end - begin);
  if (value.size() >= kShortestMessage && value.size() < kStepBytes &&
      value.find(' ') != std::string_view::npos && holds_messages(column_of(key), value)) {
    Message message{.text = text_.substr(0, end), .glue = begin, .key = hash(key, 1), .is_nested = true};
    read_message(message, end);
  } else {
    add(begin, end, key);
  }
}

void Lexer::read_prose(std::size_t limit) {
  constexpr std::uint64_t kKey = 1;
  const std::size_t from = std::max(at_, std::min(next_choice_, limit - 1));
  const std::size_t end = std::min(text_.substr(0, limit).find('\n', from), limit);
  Span& last = spans.back();
  if (spans.size() > 1 && last.end + 1 >= at_ && last.column == columns_.find(hash(kKey, 0))) {
    last.end = static_cast<std::uint32_t>(end);
  } else {
    add(at_, end, kKey);
  }
  at_ = std::min(end + 1, limit);
}

void Lexer::read_delimited(std::size_t limit) {
  const char delimiter = dialect_.delimiter;
  const std::uint64_t table =
      hash(Dialect::kDelimited, static_cast<unsigned char>(delimiter), dialect_.delimiters);
  const std::size_t start = at_;
  while (at_ < limit) {
    std::size_t end = at_;
    if (text_[at_] == '"' && delimiter != '\t') end += end_of_quoted(text_.substr(at_), delimiter);
    while (end < text_.size() && text_[end] != delimiter && text_[end] != '\n') ++end;
    const bool ends_row = char_at(text_, end) != delimiter;
    const std::size_t size = end - at_ - (ends_row && end > at_ && text_[end - 1] == '\r' ? 1 : 0);
    const std::uint64_t key = table + std::min(field_, kWidestTable);
    add_or_split(at_, at_ + size,
                 ends_row && field_ > 1 ? key_by_attribute(key, text_.substr(at_, size)) : key);
    at_ = std::min(end + 1, text_.size());
    if (ends_row) {
      constexpr std::size_t kAfterOddRow = 256;
      if (field_ != dialect_.delimiters) next_choice_ = std::min(next_choice_, start + kAfterOddRow);
      field_ = 0;
      return;
    }
    ++field_;
  }
}

// Reads a byte between rows, or the head of a statement, which names the table.
void Lexer::read_sql_statement() {
  const std::string_view rest = text_.substr(at_, kLongestQuoted);
  is_in_row_ = rest.front() == '(';
  field_ = 0;
  if (!rest.starts_with("INSERT ") && !rest.starts_with("insert ")) {
    ++at_;
    return;
  }
  const std::string_view line = rest.substr(0, rest.find('\n'));
  const std::string_view head = line.substr(0, line.find(rest.front() == 'I' ? "VALUES" : "values"));
  table_ = quick_hash(head);
  at_ += head.size();
}

// In standard SQL a backslash is a plain byte; a quote that is out of step for that ends at the next one.
std::size_t Lexer::end_of_sql_value() const {
  static constexpr CharacterSet kEndsValue(",)\n");
  const std::size_t most = std::min(text_.size(), at_ + kLongestQuoted);
  std::size_t end = at_;
  for (int nesting = 0; end < most && (nesting > 0 || !kEndsValue(text_[end])); ++end) {
    if (text_[end] == '(') ++nesting;
    if (text_[end] == ')') --nesting;
    if (text_[end] != '\'') continue;
    for (++end; end < most && text_[end] != '\''; ++end) end += text_[end] == '\\' ? 1 : 0;
  }
  return std::min(end, most);
}

void Lexer::read_sql(std::size_t limit) {
  while (at_ < limit) {
    if (!is_in_row_) {
      const bool ends_line = text_[at_] == '\n';
      read_sql_statement();
      if (ends_line) return;
      continue;
    }
    if (text_[at_] == ' ' && ++at_ == text_.size()) return;
    const std::size_t end = end_of_sql_value();
    add_or_split(at_, end, hash(table_, Dialect::kSql, std::min(field_++, kWidestTable)));
    is_in_row_ = char_at(text_, end) == ',';
    at_ = std::min(end + 1, text_.size());
  }
}

}  // namespace ssmar::codec::records
