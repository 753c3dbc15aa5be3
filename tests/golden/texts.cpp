#include "tests/golden/texts.h"

#include <iconv.h>

#include <random>
#include <sstream>

#include "codec/bytes.h"
#include "spec/reference/notation.h"

namespace ssmar::golden {
namespace {

std::vector<std::string> words_of(const std::string& text) {
  std::istringstream in(text);
  return {std::istream_iterator<std::string>(in), {}};
}

template <class Call>
std::string program(std::uint16_t machine, Call append_call) {
  Bytes bytes = {0x7f, 'E', 'L', 'F', 2, 1, 1};
  bytes.resize(18);
  append_fixed(bytes, machine);
  bytes.resize(64);
  for (std::uint32_t i = 0; i < 400; ++i) append_call(bytes, i % 5 * 4096 + 65536 - bytes.size());
  return std::string(as_text(bytes));
}

}  // namespace

std::string manual(std::size_t size, std::size_t from) {
  static const std::string text = reference::read_file(SSMAR_SOURCE_ROOT "/tests/golden/prose.txt");
  return text.substr(from, size);
}

std::string repeated(const std::string& text, std::size_t times) {
  std::string all;
  for (std::size_t i = 0; i < times; ++i) all += text;
  return all;
}

std::string records(int rows) {
  const std::vector<std::string> codecs = words_of("mix paper xz store");
  const std::vector<std::string> names = words_of("Notes letters diary README ledger minutes Drafts");
  std::mt19937 random(1);
  std::ostringstream table;
  std::ostringstream json;
  std::ostringstream log;
  for (int row = 0; row < rows; ++row) {
    const std::size_t pick = random() % names.size();
    const std::size_t size = random() % 90000;
    const std::string& name = names[pick];
    const std::string& codec = codecs[pick % codecs.size()];
    table << 100 + row << ',' << name << ",\"" << codec << ", " << pick << "\"," << size / 100 << '.'
          << size % 10 << ',' << codec << "\n";
    json << R"({"id":"a)" << size << R"(","name":")" << name << R"(","size":[)" << pick << ',' << size % 7
         << R"(],"url":"blocks/a)" << size << "\"}\n";
    log << "[12:" << 10 + row / 9 << ':' << 10 + row % 9 * 5 << "]\tINFO file=" << name << "; codec=" << codec
        << " | block " << row << " (" << size << " bytes) <" << size << ">\n";
  }
  return table.str() + json.str() + log.str();
}

std::string digits(std::size_t count) {
  std::mt19937 random(2);
  std::string text;
  while (text.size() < count) text += static_cast<char>('0' + random() % 10);
  return text;
}

std::string awkward_text() {
  return "Title UPPER lower camelCase HTTPServer we'll DON'T x1Y2 9fE3a07Bc4d1\n"
         "École ÉTÉ Øre ΑΡΧΕΙΟ Σώμα АРХИВ Ёлка Āra Łódź ŐSZ Žena straße ǅ\n"
         "one line\r\nand another\r\nand a third\r\nback again\n\n\"open quote\n\nlone\rreturn\n"
         "not UTF-8: \xfb \xfc \xfd \xfe \xff \xc3 \x80 A\xc3 \xe3\n"
         "“curly” — «angled» 文本。かな，🙂\n";
}

std::string sentences(Language language, std::size_t size) {
  const std::vector<std::string> words = words_of(std::array{
      "我们 把 文本 放在 一个 档案 里 ， 每 块 都 有 自己的 校验 和 多年 以后 还 可以 打开 它 不会 丢失",
      "Le fichier déjà vérifié reste très sûr à côté des données où l’été “dernier” a été écrit Été œuvre",
      "ჩვენ ვინახავთ ტექსტს არქივში ყოველი ბლოკი შემოწმებულია და ფაილები არ იკარგება მრავალი წლის შემდეგ",
      "Мы храним текст в архиве и каждый блок проверен а файлы не теряются через много лет Ёлка АРХИВ",
  }
                                                      .at(static_cast<std::size_t>(language)));
  const bool chinese = language == Language::kChinese;
  std::mt19937 random(3);
  std::string text;
  while (text.size() < size) {
    text += words[random() % words.size()];
    if (random() % 9 == 0) {
      text += chinese ? "。\n" : ".\n";
    } else if (!chinese) {
      text += ' ';
    }
  }
  return text;
}

std::string converted(std::string utf8, const char* encoding) {
  std::string result(utf8.size() * 4, '\0');
  char* in = utf8.data();
  char* out = result.data();
  std::size_t in_left = utf8.size();
  std::size_t out_left = result.size();
  iconv_t converter = iconv_open(encoding, "UTF-8");
  if (reinterpret_cast<std::intptr_t>(converter) != -1) {
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
  }
  if (in_left != 0) throw Error(std::string("iconv cannot convert the text to ") + encoding);
  result.resize(result.size() - out_left);
  return result;
}

std::string x86_program() {
  return program(62, [](Bytes& code, std::uint32_t distance) {
    code.push_back(0xe8);
    append_fixed(code, distance);
  });
}

std::string arm64_program() {
  return program(183,
                 [](Bytes& code, std::uint32_t distance) { append_fixed(code, 0x94000000 | distance / 4); });
}

}  // namespace ssmar::golden
