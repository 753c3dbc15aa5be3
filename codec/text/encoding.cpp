#include "codec/text/encoding.h"

#include <vector>

#include "codec/text/code_pages.h"
#include "codec/text/utf8.h"

namespace ssmar::codec::text {
namespace {

// Comes before a byte that is no character of the encoding.
constexpr std::uint8_t kRawByte = 0xff;

class Utf16 {
 public:
  explicit Utf16(Content encoding) : high_byte_(encoding == Content::kUtf16Le ? 1 : 0) {}

  CodePoint read(ByteView saved) const {
    if (saved.size() < 2) return {};
    const char32_t first = unit(saved);
    const char32_t second = saved.size() < 4 ? 0 : unit(saved.subspan(2));
    if (first >> 10 != 0xd800 >> 10 || second >> 10 != 0xdc00 >> 10) return {first, 2};
    return {0x10000 + ((first & 0x3ff) << 10 | (second & 0x3ff)), 4};
  }

  bool write(char32_t c, Bytes& saved) const {
    if (c >= 0x10000) put(0xd800 | (c - 0x10000) >> 10, saved);
    put(c >= 0x10000 ? 0xdc00 | (c & 0x3ff) : c, saved);
    return true;
  }

 private:
  char32_t unit(ByteView saved) const { return saved[high_byte_] << 8 | saved[1 - high_byte_]; }

  void put(char32_t value, Bytes& saved) const {
    saved.push_back(static_cast<std::uint8_t>(value >> (8 - 8 * high_byte_)));
    saved.push_back(static_cast<std::uint8_t>(value >> (8 * high_byte_)));
  }

  std::size_t high_byte_;
};

class Utf32 {
 public:
  explicit Utf32(Content encoding) : lowest_byte_(encoding == Content::kUtf32Le ? 0 : 3) {}

  CodePoint read(ByteView saved) const {
    if (saved.size() < 4) return {};
    char32_t c = 0;
    for (std::size_t i = 0; i < 4; ++i) c |= char32_t{saved[i ^ lowest_byte_]} << 8 * i;
    return {c, c <= 0x10ffff ? std::size_t{4} : 0};
  }

  bool write(char32_t c, Bytes& saved) const {
    for (std::size_t i = 0; i < 4; ++i)
      saved.push_back(static_cast<std::uint8_t>(c >> 8 * (i ^ lowest_byte_)));
    return true;
  }

 private:
  std::size_t lowest_byte_;
};

// No two entries of a code page have the same code point.
class Tabled {
 public:
  explicit Tabled(Content encoding) : page_(encoding), entries_(0x10000) {
    for (std::size_t i = 0; i < page_.size(); ++i)
      entries_[page_.code_point(i)] = static_cast<std::uint16_t>(i + 1);
  }

  CodePoint read(ByteView saved) const {
    if (saved[0] < 0x80) return {saved[0], 1};
    const CodePage::Character character = page_.read(saved);
    return {page_.code_point(character.entry), character.length};
  }

  bool write(char32_t c, Bytes& saved) const {
    if (c < 0x80) return saved.push_back(static_cast<std::uint8_t>(c)), true;
    if (c >= entries_.size() || entries_[c] == 0) return false;
    CodePage::write_entry(entries_[c] - 1, saved);
    return true;
  }

 private:
  CodePage page_;
  std::vector<std::uint16_t> entries_;  // by code point, counted from 1
};

template <class Encoding>
Bytes convert_to_utf8(ByteView saved, const Encoding& encoding) {
  Bytes utf8;
  utf8.reserve(saved.size() * kMaxUtf8Growth);
  while (!saved.empty()) {
    const CodePoint point = encoding.read(saved);
    if (point.length == 0) {
      utf8.push_back(kRawByte);
      utf8.push_back(saved[0]);
    } else {
      append_utf8(utf8, point.value);
    }
    saved = saved.subspan(point.length == 0 ? 1 : point.length);
  }
  return utf8;
}

template <class Encoding>
Bytes convert_from_utf8(ByteView utf8, const Encoding& encoding) {
  Bytes saved;
  saved.reserve(utf8.size() * 2);
  for (;;) {
    CodePoint point = decode_utf8(utf8);
    if (utf8.size() >= 2 && utf8[0] == kRawByte) {
      saved.push_back(utf8[1]);
      point.length = 2;
    } else if (point.length == 0 || !encoding.write(point.value, saved)) {
      return saved;
    }
    utf8 = utf8.subspan(point.length);
  }
}

}  // namespace

Bytes to_utf8(ByteView saved, Content encoding) {
  if (unit_of(encoding) == 4) return convert_to_utf8(saved, Utf32(encoding));
  return unit_of(encoding) == 2 ? convert_to_utf8(saved, Utf16(encoding))
                                : convert_to_utf8(saved, Tabled(encoding));
}

Bytes from_utf8(ByteView utf8, Content encoding) {
  if (unit_of(encoding) == 4) return convert_from_utf8(utf8, Utf32(encoding));
  return unit_of(encoding) == 2 ? convert_from_utf8(utf8, Utf16(encoding))
                                : convert_from_utf8(utf8, Tabled(encoding));
}

}  // namespace ssmar::codec::text
