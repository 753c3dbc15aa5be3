#include "tools/train/sources.h"

#include <algorithm>
#include <boost/filesystem/directory.hpp>
#include <boost/filesystem/operations.hpp>
#include <fstream>

#include "codec/text/spelling.h"
#include "codec/text/tokenizer.h"

namespace ssmar::train {

namespace fs = boost::filesystem;

std::vector<Source> read_sources(const std::string& directory) {
  std::vector<fs::path> paths;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(directory)) {
    if (entry.path().extension() == ".txt") paths.push_back(entry.path());
  }
  if (paths.empty()) throw Error(directory + " holds no training text; tools/train/gather fetches it");
  std::sort(paths.begin(), paths.end());
  std::vector<Source> sources;
  sources.reserve(paths.size());
  for (const fs::path& path : paths) {
    sources.push_back(
        {path.parent_path().filename().string(), path.stem().string(), read_file(path.string())});
  }
  return sources;
}

// The models of letters are for languages that the vocabulary lacks. Of the rest they need only a taste.
std::vector<Source> sources_for(codec::mix::Unit unit, const std::string& directory) {
  constexpr std::size_t kTasteBytes = 16'000;
  constexpr std::array<std::string_view, 5> kOfWords = {"code", "english", "manuals", "markup", "records"};
  std::vector<Source> sources = read_sources(directory);
  if (unit == codec::mix::Unit::kWords) {
    std::erase_if(sources, [](const Source& source) { return source.kind == "letters"; });
    return sources;
  }
  std::erase_if(sources,
                [](const Source& source) { return source.kind == "chinese" || source.kind == "japanese"; });
  for (Source& source : sources) {
    if (std::ranges::find(kOfWords, source.kind) != kOfWords.end())
      source.text.resize(std::min(source.text.size(), kTasteBytes));
  }
  return sources;
}

codec::Tokens tokens_of(ByteView text, const codec::text::Vocabulary& vocabulary, codec::mix::Unit unit) {
  if (unit == codec::mix::Unit::kLetters)
    return codec::text::spell(text, vocabulary, 8 * text.size()).value();
  return codec::text::tokenize(text, vocabulary, {.most_tokens = 8 * text.size()}).value().tokens;
}

Bytes read_file(const std::string& path) {
  Bytes bytes(fs::file_size(path));
  std::ifstream in(path, std::ios::binary);
  if (!in.read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()))) {
    throw Error("cannot read " + path);
  }
  return bytes;
}

void write_file(const std::string& path, ByteView bytes) {
  std::ofstream out(path, std::ios::binary);
  out << as_text(bytes);
  out.close();
  if (!out) throw Error("cannot write " + path);
}

}  // namespace ssmar::train
