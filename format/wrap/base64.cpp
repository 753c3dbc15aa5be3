#include "format/wrap/base64.h"

#include <sodium.h>

#include <algorithm>
#include <array>
#include <bitset>

#include "format/base/arithmetic.h"
#include "format/base/errors.h"

namespace ssmar::format {
namespace {

constexpr std::size_t kQuad = 4;
constexpr std::size_t kShortestLine = 48;
constexpr std::size_t kLongestLine = 4096;
constexpr std::size_t kLeastRunBytes = 512;
constexpr std::size_t kVarietySampleBytes = 4096;
constexpr std::size_t kLeastVariety = 48;

constexpr std::uint8_t kNoDigit = 0xff;
constexpr std::array<std::uint8_t, 256> kDigitValues = [] {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<std::uint8_t, 256> values{};
  values.fill(kNoDigit);
  for (std::size_t i = 0; i < kDigits.size(); ++i)
    values.at(static_cast<std::uint8_t>(kDigits[i])) = static_cast<std::uint8_t>(i);
  return values;
}();

bool is_digit(std::uint8_t c) { return kDigitValues[c] != kNoDigit; }

std::size_t end_of_digits(ByteView data, std::size_t from) {
  while (from < data.size() && is_digit(data[from])) ++from;
  return from;
}

// Where kShortestLine digits in a row begin, or the end. Looking from the far end passes most bytes unread.
std::size_t find_digits(ByteView data, std::size_t from) {
  for (std::size_t known = from; from + kShortestLine <= data.size();) {
    std::size_t start = from + kShortestLine;
    while (start > known && is_digit(data[start - 1])) --start;
    if (start == known) return from;
    known = from + kShortestLine;
    from = start;
  }
  return data.size();
}

// Its spare bits must be zero, or it would not come back the same.
bool is_padded_quad(ByteView data, std::size_t at) {
  if (at + kQuad > data.size()) return false;
  const ByteView quad = data.subspan(at, kQuad);
  if (!is_digit(quad[0]) || !is_digit(quad[1]) || quad[3] != '=') return false;
  return quad[2] == '=' ? kDigitValues[quad[1]] % 16 == 0
                        : is_digit(quad[2]) && kDigitValues[quad[2]] % 4 == 0;
}

// The end of the quads from `from` on, of which there may be `most` bytes.
std::size_t end_of_quads(ByteView data, std::size_t from, std::size_t most) {
  data = data.first(std::min(data.size(), from + most));
  const std::size_t end = from + (end_of_digits(data, from) - from) / kQuad * kQuad;
  return is_padded_quad(data, end) ? end + kQuad : end;
}

// The next line tells the layout. A separator may end in what looks like a digit, as \n does in JSON.
std::optional<Base64Run> as_lines(ByteView data, std::size_t begin, std::size_t end) {
  const ByteView near =
      data.first(std::min(data.size(), end + Base64Layout::kMaxSeparatorBytes + kLongestLine));
  const std::size_t next = find_digits(
      near.first(std::min(near.size(), end + Base64Layout::kMaxSeparatorBytes + kShortestLine)), end);
  const std::size_t next_end = end_of_digits(near, next);
  const std::size_t line = (next_end - next) / kQuad * kQuad;
  if (line < kShortestLine || line > end - begin || end - begin - line >= kQuad ||
      next_end - line - end > Base64Layout::kMaxSeparatorBytes || data[end] == '=') {
    return std::nullopt;
  }
  Base64Run run{end - line, end, {line, data.subspan(end, next_end - line - end)}};
  while (as_text(data.subspan(run.end)).starts_with(as_text(run.layout.separator))) {
    const std::size_t start = run.end + run.layout.separator.size();
    const std::size_t stop = end_of_quads(data, start, line);
    if (stop > start) run.end = stop;
    if (stop - start < line || data[stop - 1] == '=') break;
  }
  return run;
}

Base64Run as_one_line(ByteView data, std::size_t begin, std::size_t end) {
  if (begin > 0 && data[begin - 1] == '\\') ++begin;
  for (const std::size_t digits : {2, 3}) {
    if (is_padded_quad(data, end - digits))
      return {begin + (end - digits - begin) % kQuad, end - digits + kQuad, {}};
  }
  return {begin, end - (end - begin) % kQuad, {}};
}

bool is_varied(ByteView run) {
  std::bitset<256> seen;
  for (const std::uint8_t c : run.first(std::min(run.size(), kVarietySampleBytes))) seen[c] = is_digit(c);
  return seen.count() >= kLeastVariety;
}

}  // namespace

void Base64Layout::write(Bytes& out) const {
  append_varint(out, line / kQuad);
  append_varint(out, separator.size());
  append(out, separator);
}

Base64Layout Base64Layout::read(ByteReader& in) {
  const std::uint64_t quads = in.varint();
  const std::uint64_t separator_bytes = in.varint();
  require(quads <= kLongestLine / kQuad && separator_bytes <= kMaxSeparatorBytes,
          "its base64 has an impossible layout");
  return {quads * kQuad, in.take(separator_bytes)};
}

std::uint64_t Base64Layout::encoded_size(std::uint64_t plain_size) const {
  const std::uint64_t digits = divide_up(plain_size, 3) * kQuad;
  return digits + (line == 0 || digits == 0 ? 0 : (digits - 1) / line * separator.size());
}

void Base64Layout::encode(ByteView plain, Bytes& out) const {
  std::string digits(sodium_base64_encoded_len(plain.size(), sodium_base64_VARIANT_ORIGINAL), '\0');
  sodium_bin2base64(digits.data(), digits.size(), plain.data(), plain.size(), sodium_base64_VARIANT_ORIGINAL);
  digits.pop_back();
  ByteView rest = as_bytes(digits);
  for (; line > 0 && rest.size() > line; rest = rest.subspan(line)) {
    append(out, rest.first(line));
    append(out, separator);
  }
  append(out, rest);
}

Bytes Base64Layout::decode(ByteView encoded) const {
  Bytes digits;
  for (; line > 0 && encoded.size() > line; encoded = encoded.subspan(line + separator.size()))
    append(digits, encoded.first(line));
  append(digits, encoded);
  Bytes plain(digits.size() / kQuad * 3);
  std::size_t size = 0;
  if (sodium_base642bin(plain.data(), plain.size(), as_text(digits).data(), digits.size(), nullptr, &size,
                        nullptr, sodium_base64_VARIANT_ORIGINAL) != 0) {
    size = 0;
  }
  plain.resize(size);
  return plain;
}

std::optional<Base64Run> find_base64(ByteView data, std::size_t from) {
  for (std::size_t begin = find_digits(data, from); begin < data.size();) {
    const std::size_t end = end_of_digits(data, begin);
    const Base64Run run = as_lines(data, begin, end).value_or(as_one_line(data, begin, end));
    if (run.end - run.begin >= kLeastRunBytes && is_varied(data.first(run.end).subspan(run.begin)))
      return run;
    begin = find_digits(data, std::max(end, run.end));
  }
  return std::nullopt;
}

}  // namespace ssmar::format
