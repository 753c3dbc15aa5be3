#include "tests/codec/samples.h"

#include <iconv.h>

#include <stdexcept>

#include "codec/math/random.h"
#include "codec/text/utf8.h"

namespace ssmar::codec::samples {
namespace {

using namespace std::string_literals;
using Choices = std::vector<std::string>;

// Takes one choice from each list in turn, again and again.
std::string sentences(const std::vector<Choices>& pattern, std::size_t size, std::uint64_t seed) {
  Random random(seed);
  std::string text;
  while (text.size() < size) {
    for (const Choices& choices : pattern) text += choices[random.next() % choices.size()];
  }
  return text;
}

}  // namespace

std::string prose(std::size_t size, std::uint64_t seed) {
  return sentences(
      {{"The ", "A ", "Every ", "Her ", "That ", "No "},
       {"old ", "careful ", "young ", "tired ", "famous ", "honest ", ""},
       {"keeper ", "sailor ", "doctor ", "neighbour ", "printer ", "child ", "judge "},
       {"carried ", "found ", "didn't want ", "had forgotten ", "described ", "sold "},
       {"the letters ", "a small boat ", "his father's watch ", "the map ", "three horses "},
       {"in the morning", "near London", "after the war", "without a word", "in 1851", "at last"},
       {". ", ". ", ".\n", "! ", "?\n\n"}},
      size, seed);
}

std::string russian(std::size_t size) {
  return sentences({{"Старый ", "Молодой ", "Этот ", "Наш "},
                    {"доктор ", "сосед ", "человек ", "учитель "},
                    {"нашёл ", "принёс ", "забыл ", "продал "},
                    {"письмо", "книгу", "лодку", "карту города"},
                    {". ", ".\n", "! "}},
                   size, 1);
}

std::string chinese(std::size_t size) {
  return sentences({{"今天", "昨天晚上", "后来", "早上"},
                    {"我们", "老师", "他的朋友", "孩子"},
                    {"看见了", "找到了", "买了", "忘记了"},
                    {"一本书", "那封信", "地图", "小船"},
                    {"。", "，", "。\n"}},
                   size, 1);
}

std::string georgian(std::size_t size) {
  Random random(1);
  Choices words(40);
  for (std::string& word : words) {
    Bytes letters;
    for (std::size_t i = 4 + random.next() % 4; i > 0; --i)
      text::append_utf8(letters, 0x10d0 + random.next() % 33);
    word = as_text(letters);
  }
  return sentences({words, {" ", " ", " ", ", ", ".\n"}}, size, 1);
}

std::string json_lines(std::size_t size) {
  Random random(1);
  std::string text;
  for (std::uint32_t time = 1700000000; text.size() < size; time += random.next() % 10) {
    const std::string id = std::to_string(10000000 + random.next() % 90000000);
    text.append(R"({"time":)").append(std::to_string(time)).append(R"(,"id":)").append(id);
    text.append(R"(,"status":"done","link":"/orders/)").append(id).append("\"}\n");
  }
  return text;
}

std::string drawn_from(std::string_view characters, std::size_t size) {
  Random random(1);
  std::string text(size, ' ');
  for (char& c : text) c = characters[random.next() % characters.size()];
  return text;
}

std::string random_bytes(std::size_t size, std::uint64_t seed) {
  Random random(seed);
  std::string bytes(size, ' ');
  for (char& c : bytes) c = static_cast<char>(random.next());
  return bytes;
}

std::string awkward(std::size_t size, std::uint64_t seed) {
  Choices pieces = {"a", "word", "A",  "Title", "UPPER", " ",  " ",  "\n", "\r\n", "\r", "'",
                    "’", "s",    "ll", "7",     "beef",  "0x", "+",  "É",  "é",    "ß",  "×",
                    "Я", "я",    "Σ",  "ς",     "İ",     "«",  "漢", "한", "😀",    "\0"s};
  for (const char byte : "\x80\xc3\xd0\xe2\xd8\xdc\xfa\xfb\xfc\xfd\xfe\xff"s) pieces.emplace_back(1, byte);
  for (const char byte : " aA\xff"s) pieces.emplace_back(47, byte);
  pieces.emplace_back("aB3xK9mQ2zL7pW4vN8cR5tY1");
  return sentences({pieces}, size, seed);
}

std::string saved_as(const char* encoding, std::string text) {
  std::string saved(text.size() * 4 + 4, ' ');
  char* in = text.data();
  char* out = saved.data();
  std::size_t in_left = text.size();
  std::size_t out_left = saved.size();
  iconv_t converter = iconv_open(encoding, "UTF-8");
  if (iconv(converter, &in, &in_left, &out, &out_left) != 0) throw std::runtime_error("iconv failed");
  iconv_close(converter);
  saved.resize(saved.size() - out_left);
  return saved;
}

std::string with_crlf(std::string_view text) {
  std::string converted;
  for (const char c : text) converted += c == '\n' ? "\r\n" : std::string(1, c);
  return converted;
}

}  // namespace ssmar::codec::samples
