// Writes the golden archives that a folder lacks, or those that are named. It never overwrites a good one.
#include <unistd.h>

#include <fstream>
#include <iostream>

#include "tests/golden/recipes.h"

namespace ssmar::golden {

std::string listing_of(const std::vector<format::Input>& inputs) {
  std::map<std::string, format::Entry> entries;
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::string> first_names;
  format::Contents contents;
  for (const format::Input& input : inputs) {
    format::Entry& entry = entries[input.entry.name] = input.entry;
    if (input.identity && !first_names.emplace(*input.identity, entry.name).second) {
      entry.type = format::EntryType::kHardLink;
      entry.link_target = first_names.at(*input.identity);
    }
    if (entry.type != format::EntryType::kFile) continue;
    Bytes content;
    input.open()->read_into(content, entry.size);
    contents[entry.name] = as_text(content);
  }
  return listing_of(entries, contents);
}

Golden holding(const format::Contents& contents, Bytes archive) {
  return {{std::move(archive)}, listing_of(format::inputs_of(contents))};
}

std::vector<format::Section> batch_sections(ByteView archive) {
  std::vector<format::Section> sections;
  for (const format::SectionHeader& header : format::sections_of(archive)) {
    if (header.type != format::SectionType::kTrailer) sections.push_back(format::section_at(archive, header));
  }
  return sections;
}

namespace {

void write_file(const std::string& path, std::string_view bytes) {
  std::ofstream out(path, std::ios::binary);
  out << bytes;
  out.close();
  if (!out) throw Error("cannot write " + path);
  std::cout << path << '\n';
}

bool is_there(const std::string& stem) {
  const auto exists = [&](const char* ending) { return access((stem + ending).c_str(), F_OK) == 0; };
  return exists(".txt") || exists(".ssmar") || exists(".1.ssmar");
}

void make(const std::string& folder, std::vector<std::string> names) {
  Recipes recipes;
  add_block_recipes(recipes);
  add_container_recipes(recipes);
  add_repeat_recipes(recipes);
  add_wrapper_recipes(recipes);
  add_encryption_recipes(recipes);
  add_refused_recipes(recipes);
  for (const std::string& name : names) {
    if (!recipes.contains(name)) throw Error("there is no recipe for " + name);
    if (name.starts_with("good-") && is_there(folder + name)) {
      throw Error(name + " exists, and a good archive is never made again; add a recipe with a new name");
    }
  }
  if (names.empty()) {
    for (const auto& [name, recipe] : recipes) {
      if (!is_there(folder + name)) names.push_back(name);
    }
  }
  for (const std::string& name : names) {
    const Golden golden = recipes.at(name)();
    const std::string stem = folder + name;
    for (std::size_t i = 0; i < golden.parts.size(); ++i) {
      const std::string ending = golden.parts.size() == 1 ? ".ssmar" : "." + std::to_string(i + 1) + ".ssmar";
      write_file(stem + ending, as_text(golden.parts[i]));
    }
    write_file(stem + ".txt", golden.expected);
  }
}

}  // namespace
}  // namespace ssmar::golden

int main(int argc, char** argv) {
  if (argc < 2) {
    std::cerr << "usage: ssmar-make-golden FOLDER [NAME...]\n";
    return 2;
  }
  try {
    ssmar::golden::make(std::string(argv[1]) + "/", {argv + 2, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "ssmar-make-golden: " << error.what() << '\n';
    return 1;
  }
}
