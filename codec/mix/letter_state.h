#pragma once

#include <array>
#include <cstdint>

#include "codec/text/folding.h"
#include "codec/text/hash.h"
#include "codec/text/letters.h"
#include "codec/token.h"

namespace ssmar::codec::mix {

// The words and line that a text is in, where each token is one character. All arrays hold the newest first.
struct LetterState {
  std::array<std::uint64_t, 3> words{};  // the first is 0 between words
  std::uint32_t word_length = 0;
  std::uint32_t ending = 0;   // the last two letters of the word before this one
  std::uint64_t stem = 0;     // and a hash of its first four
  std::uint32_t classes = 0;  // of the last characters, in four bits each; a word counts once
  std::uint64_t gaps = 0;     // the last four tokens that were neither letters nor spaces
  std::uint32_t column = 0;
  std::uint8_t last_byte = 0;
  std::uint8_t bracket = 0;  // the one that is open
  bool quoted = false;

  void advance(Token token, ByteView spelling) {
    const std::uint8_t c = spelling[0];
    last_byte = spelling.back();
    column += c < text::kEscape && (c & 0xc0) != 0x80;
    if (text::is_ascii_lower(c) || (c >= 0x80 && c < text::kEscape && c != 0xc2 && c != 0xe2)) {
      if (word_length++ == 0) classes <<= 4;
      words[0] = hash(words[0], token);
      last_letters_ = last_letters_ << 16 | token;
      if (word_length <= 4) start_ = words[0];
      return;
    }
    if (word_length > 0) words = {0, words[0], words[1]}, ending = last_letters_, stem = start_;
    word_length = 0;
    classes = classes << 4 | (c == ' ' ? 1 : text::is_digit(c) ? 2 : 3 + last_byte % 13);
    if (c != ' ') gaps = gaps << 16 | token;
    if (c == '(' || c == '[' || c == '{' || c == '<') bracket = c;
    if (c == ')' || c == ']' || c == '}' || c == '>') bracket = 0;
    quoted ^=
        c == '"' || (c == 0xe2 && (last_byte & 0xfc) == 0x9c) || (c == 0xc2 && (last_byte & 0xef) == 0xab);
    if (c == '\n') column = 0, quoted = false;
  }

 private:
  std::uint32_t last_letters_ = 0;
  std::uint64_t start_ = 0;
};

}  // namespace ssmar::codec::mix
