// ssmar-train: makes the files in codec/models. See docs/training.md.
#include <iostream>
#include <string>
#include <vector>

#include "tools/train/code_pages.h"
#include "tools/train/make_prior.h"
#include "tools/train/make_vocabulary.h"

namespace ssmar::train {
namespace {

using codec::mix::Unit;

int passes_for(codec::Level level, Unit unit) {
  if (unit == Unit::kLetters) return level == codec::Level::kMax ? 1 : 2;
  return level == codec::Level::kFast ? 3 : 4;
}

Bytes prior_for(codec::Level level, Unit unit, const std::string& text, const std::string& vocabulary_path) {
  const Bytes file = read_file(vocabulary_path);
  const codec::text::Vocabulary vocabulary(file);
  std::vector<codec::Tokens> texts;
  for (const Source& source : sources_for(unit, text))
    texts.push_back(tokens_of(source.text, vocabulary, unit));
  return make_prior(texts, vocabulary, codec::mix::models()[codec::mix::model_for(level, true, unit)],
                    passes_for(level, unit));
}

bool run(const std::vector<std::string>& arguments) {
  if (arguments.size() == 3 && arguments[0] == "vocabulary") {
    write_file(arguments[2], make_vocabulary(sources_for(Unit::kWords, arguments[1])));
    return true;
  }
  if (arguments.size() == 3 && arguments[0] == "letters") {
    write_file(arguments[2], make_letters(sources_for(Unit::kLetters, arguments[1])));
    return true;
  }
  if (arguments.size() == 3 && arguments[0] == "code-pages") {
    write_file(arguments[2], make_code_pages(read_sources(arguments[1])));
    return true;
  }
  for (const codec::Level level : {codec::Level::kFast, codec::Level::kDefault, codec::Level::kMax}) {
    if (arguments.size() != 5 || arguments[1] != name_of(level) ||
        (arguments[0] != "prior" && arguments[0] != "letter-prior"))
      continue;
    write_file(arguments[4], prior_for(level, arguments[0] == "prior" ? Unit::kWords : Unit::kLetters,
                                       arguments[2], arguments[3]));
    return true;
  }
  return false;
}

}  // namespace
}  // namespace ssmar::train

int main(int argc, char** argv) {
  try {
    if (ssmar::train::run({argv + 1, argv + argc})) return 0;
    std::cerr << "usage: ssmar-train vocabulary|letters|code-pages TEXT_DIR OUT\n"
                 "       ssmar-train prior|letter-prior fast|default|max TEXT_DIR VOCABULARY OUT\n";
    return 2;
  } catch (const std::exception& error) {
    std::cerr << "ssmar-train: " << error.what() << '\n';
    return 1;
  }
}
