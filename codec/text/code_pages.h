// The encodings that are tables, and how likely their bytes are. See "Code pages" in spec/models.md.
#pragma once

#include <array>
#include <string_view>

#include "codec/content.h"
#include "codec/text/vocabulary.h"

namespace ssmar::codec::text {

// The names that iconv has for the kinds of Content from kShiftJis on.
inline constexpr std::array<std::string_view, kTextKinds - static_cast<std::size_t>(Content::kShiftJis)>
    kCodePageNames = {"CP932",        "EUC-JP",       "CP949",        "BIG5",        "GB18030",
                      "WINDOWS-1250", "WINDOWS-1253", "WINDOWS-1254", "CP1255",      "WINDOWS-1256",
                      "WINDOWS-1257", "CP1258",       "CP874",        "KOI8-U",      "CP866",
                      "CP850",        "MACINTOSH",    "ISO-8859-2",   "ISO-8859-3",  "ISO-8859-4",
                      "ISO-8859-5",   "ISO-8859-6",   "ISO-8859-7",   "ISO-8859-10", "ISO-8859-13",
                      "ISO-8859-14",  "ISO-8859-15",  "ISO-8859-16"};

// A character's entry is its byte less 0x80; after those come pairs of bytes, and after those GB 18030's
// fours.
class CodePage {
 public:
  static constexpr std::size_t kSingles = 128;
  static constexpr std::size_t kTrailBytes = 192;
  static constexpr std::size_t kPairsEnd = kSingles + 126 * kTrailBytes;
  static constexpr std::size_t kFoursEnd = kPairsEnd + 39'420;

  static constexpr std::size_t entries_of(Content encoding) {
    if (encoding == Content::kGb18030) return kFoursEnd;
    return encoding == Content::kGbk || (encoding >= Content::kShiftJis && encoding <= Content::kBig5)
               ? kPairsEnd
               : kSingles;
  }

  // Appends the bytes of an entry.
  static void write_entry(std::size_t entry, Bytes& saved);

  explicit CodePage(Content encoding);

  std::size_t size() const { return size_; }
  char32_t code_point(std::size_t entry) const;  // 0 where there is none

  struct Character {
    std::size_t entry = 0;
    std::size_t length = 0;  // 0 where the bytes are no character
  };
  Character read(ByteView saved) const;  // whose first byte is above 0x7f

 private:
  std::size_t size_;
  std::size_t first_ = 0;  // the entry that the table starts with
  StoredArray<std::uint16_t> table_;
};

// The encoding in which the bytes above 0x7f are most like those of some language.
Content likeliest_code_page(ByteView sample);

// A cost is in eighths of a bit.
inline constexpr std::uint8_t kCostOfNoCharacter = 200;

}  // namespace ssmar::codec::text
