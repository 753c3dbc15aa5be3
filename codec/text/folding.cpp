#include "codec/text/folding.h"

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "codec/text/letters.h"
#include "codec/text/utf8.h"

namespace ssmar::codec::text {
namespace {

constexpr std::size_t kMaxWordBytes = 48;
constexpr std::size_t kMaxGapBytes = 32;

enum class Kind : std::uint8_t { kEnd, kGap, kAlone, kLetter, kCapital };

struct Character {
  Kind kind;
  std::size_t length;
  char32_t value;
};

constexpr Kind kind_of(char32_t c) {
  if (is_letter(c)) return lower_of(c) != 0 ? Kind::kCapital : Kind::kLetter;
  return is_digit(c) || c >= 0x3000 ? Kind::kAlone : Kind::kGap;
}

constexpr auto kAsciiKinds = [] {
  std::array<Kind, 0x80> kinds{};
  for (char32_t c = 0; c < kinds.size(); ++c) kinds[c] = kind_of(c);
  return kinds;
}();

Character character_beyond_ascii(ByteView text) {
  const CodePoint point = decode_utf8(text);
  // Bytes of an unknown code page are most likely letters.
  if (point.length == 0) return {text[0] < kEscape ? Kind::kLetter : Kind::kGap, 1, 0};
  return {kind_of(point.value), point.length, point.value};
}

inline Character character_at(ByteView text, std::size_t at) {
  if (at >= text.size()) return {Kind::kEnd, 0, 0};
  const std::uint8_t byte = text[at];
  return byte < kAsciiKinds.size() ? Character{kAsciiKinds[byte], 1, byte}
                                   : character_beyond_ascii(text.subspan(at));
}

// The length of the hexadecimal number with both digits and letters that `text` starts with, or 0.
std::size_t hexadecimal_length(ByteView text) {
  std::size_t length = 0;
  std::size_t digits = 0;
  for (; length < text.size() && is_alphanumeric(text[length]); ++length) {
    const std::uint8_t c = text[length];
    if (!is_digit(c) && (c | 0x20) > 'f' && (c != 'x' || length != 1)) return 0;
    digits += is_digit(c);
  }
  return length >= 4 && digits > 0 && digits < length ? length : 0;
}

}  // namespace

// The commonest chunk by far is a space and small ASCII letters, which are folded as they are.
std::size_t CaseFolder::plain_word_length() const {
  if (word_end_ > at_ || text_.size() - at_ <= kMaxWordBytes || text_[at_] != ' ') return 0;
  std::size_t length = 1;
  while (length < kMaxWordBytes && is_ascii_lower(text_[at_ + length])) ++length;
  const std::uint8_t after = text_[at_ + length];
  return length > 1 && after < 0x80 && !is_alphanumeric(after) && after != '+' && after != '/' ? length : 0;
}

ByteView CaseFolder::next() {
  if (const std::size_t length = plain_word_length(); length > 0)
    return text_.subspan(std::exchange(at_, at_ + length), length);
  size_ = 0;
  if (word_end_ <= at_) take_gap();
  if (size_ == 0 && word_end_ > at_) take_word();
  return {chunk_, size_};
}

void CaseFolder::copy(std::size_t count) {
  for (; count > 0; --count) put(text_[at_++]);
}

// Hashes and base64 are not words: their characters go one by one, as digits do.
bool CaseFolder::is_code_at(std::size_t at) {
  if (at < code_end_) return true;
  if (!is_alphanumeric(text_[at]) || (at > 0 && (text_[at - 1] >= 0x80 || is_alphanumeric(text_[at - 1])))) {
    return false;
  }
  code_end_ = at + hexadecimal_length(text_.subspan(at));
  if (at >= scanned_end_) {
    std::size_t switches = 0;
    for (scanned_end_ = at + 1; scanned_end_ < text_.size(); ++scanned_end_) {
      const std::uint8_t before = text_[scanned_end_ - 1];
      const std::uint8_t c = text_[scanned_end_];
      if (!is_alphanumeric(c) && c != '+' && c != '/') break;
      switches += is_digit(c) != is_digit(before) || (is_ascii_lower(before) && is_ascii_upper(c));
    }
    if (scanned_end_ - at >= 24 && switches * 4 > scanned_end_ - at) code_end_ = scanned_end_;
  }
  return at < code_end_;
}

// English endings such as "'ll" are one token, not a gap and a word.
std::size_t CaseFolder::contraction_length() const {
  const Character mark = character_at(text_, at_);
  if ((mark.value != '\'' && mark.value != U'’') || at_ == 0 || !is_alphanumeric(text_[at_ - 1])) return 0;
  const std::string_view rest = as_text(text_.subspan(at_ + mark.length));
  for (const std::string_view ending : {"s", "t", "d", "m", "ll", "re", "ve"}) {
    const std::size_t length = mark.length + ending.size();
    if (rest.starts_with(ending) && character_at(text_, at_ + length).kind < Kind::kLetter) return length;
  }
  return 0;
}

// Takes what comes before the next word, with that word's markers, or else one chunk of another kind.
void CaseFolder::take_gap() {
  copy(contraction_length());
  if (size_ > 0) return;
  while (at_ < text_.size() && size_ < kMaxGapBytes) {
    const Character c = character_at(text_, at_);
    if (is_code_at(at_) || c.kind == Kind::kAlone) {
      if (size_ == 0) copy(c.length);
      return;
    }
    if (c.kind != Kind::kGap) break;
    const bool crlf = c.value == '\r' && at_ + 1 < text_.size() && text_[at_ + 1] == '\n';
    if ((crlf || c.value == '\n') && crlf != crlf_) {
      if (size_ == 0) {
        put(kLineEnds);
        crlf_ = crlf;
      }
      return;
    }
    if (crlf) ++at_;
    if (text_[at_] >= kEscape) put(kEscape);
    copy(c.length);
  }
  if (at_ < text_.size() && size_ < kMaxGapBytes) mark_word();
}

void CaseFolder::mark_word() {
  find_word();
  if (size_ > 0 && chunk_[size_ - 1] == ' ') {
    --size_;
  } else {
    put(kGlue);
  }
  if (capitals_ > 0) put(capitals_ == 1 ? kTitle : kUpper);
}

void CaseFolder::find_word() {
  const std::size_t limit = at_ + kMaxWordBytes;
  std::size_t last_capital = at_;
  word_end_ = at_;
  capitals_ = 0;
  Character c = character_at(text_, word_end_);
  for (; c.kind == Kind::kCapital && word_end_ < limit; c = character_at(text_, word_end_)) {
    last_capital = word_end_;
    word_end_ += c.length;
    ++capitals_;
  }
  if (capitals_ > 1) {
    if (c.kind != Kind::kLetter) return;
    word_end_ = last_capital;  // "HTMLParser" is "HTML" and "Parser"
    --capitals_;
    return;
  }
  for (; c.kind == Kind::kLetter && word_end_ < limit; c = character_at(text_, word_end_))
    word_end_ += c.length;
}

void CaseFolder::take_word() {
  put(' ');
  for (; capitals_ > 0; --capitals_) {
    const Character c = character_at(text_, at_);
    const char32_t lower = lower_of(c.value);
    if (c.length == 2) put(static_cast<std::uint8_t>(0xc0 | lower >> 6));
    put(static_cast<std::uint8_t>(c.length == 2 ? 0x80 | (lower & 0x3f) : lower));
    at_ += c.length;
  }
  copy(word_end_ - at_);
}

void CaseUnfolder::add(ByteView folded, Bytes& text) {
  for (const std::uint8_t byte : folded) {
    if (escaped_) {
      escaped_ = false;
      text.push_back(byte);
    } else if (byte >= kEscape) {
      escaped_ = byte == kEscape;
      crlf_ ^= byte == kLineEnds;
      glue_ |= byte == kGlue;
      before_word_ = byte == kUpper || byte == kTitle;
      case_ = before_word_ ? byte : 0;
      lead_ = 0;
    } else {
      if (byte == '\n' && crlf_) text.push_back('\r');
      if (byte != ' ' || !glue_) text.push_back(byte);
      if (case_ != 0 && (byte != ' ' || !before_word_)) capitalise(byte, text);
      glue_ = before_word_ = false;
    }
  }
}

// `byte` is already at the end of `text`.
void CaseUnfolder::capitalise(std::uint8_t byte, Bytes& text) {
  const std::uint8_t lead = lead_;
  lead_ = lead == 0 && byte >= 0xc2 && byte < 0xe0 ? byte : 0;
  if (lead_ != 0) return;
  char32_t upper = 0;
  if (lead == 0 && byte < 0x80) upper = upper_of(byte);
  if (lead != 0 && (byte & 0xc0) == 0x80) upper = upper_of((lead & 0x1fU) << 6 | (byte & 0x3fU));
  if (upper != 0) {
    text.resize(text.size() - (lead != 0 ? 2 : 1));
    append_utf8(text, upper);
  }
  if (upper == 0 || case_ == kTitle) case_ = 0;
}

}  // namespace ssmar::codec::text
