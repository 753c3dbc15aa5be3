// Good archives with repeats and history.
#include "format/write/rewrite/prune.h"
#include "tests/format/sample_places.h"
#include "tests/golden/recipes.h"
#include "tests/golden/texts.h"

namespace ssmar::golden {
namespace {

format::WriteOptions finding_repeats() { return format::small_blocks(codec::Codec::kXz, 4096); }

// Repeats of an earlier batch, of the batch's own block, and of one stretch many times.
format::Contents repeating_files() {
  const std::string old = format::noise(6000, 1);
  const std::string again = format::noise(1800, 2);
  return {{"a", old},
          {"b", old.substr(3000) + "edited" + old.substr(0, 2900)},
          {"c", again + "between" + again},
          {"d", std::string(40'000, 'z') + manual(100)}};
}

Golden repeats_in_a_pipe() {
  std::string content;
  for (const auto& [name, part] : repeating_files()) content += part;
  format::PipeSink pipe;
  format::ContainerWriter writer(pipe, finding_repeats());
  format::add_streamed(writer, "stdin", content, false);
  format::add_streamed(writer, "after", manual(100));
  writer.finish();
  return holding({{"stdin", content}, {"after", manual(100)}}, pipe.written);
}

// A folder is renamed, and then a file vanishes and another grows.
Golden snapshots() {
  const std::string text = manual(3000);
  const std::vector<format::Contents> trees = {
      {{"old/text", text}, {"gone", "soon\n"}, {"log", format::noise(2000, 1)}},
      {{"new/text", text}, {"gone", "soon\n"}, {"log", format::noise(2000, 1)}},
      {{"new/text", text}, {"log", format::noise(2000, 1) + "one more line\n"}}};
  format::WriteOptions options = finding_repeats();
  options.snapshot = true;
  Bytes archive;
  for (const format::Contents& tree : trees) {
    options.time = options.time.value_or(1'700'000'000) + 86'400;
    archive = archive.empty() ? format::pack(tree, options)
                              : format::appended(archive, format::inputs_of(tree), options);
  }
  return holding(trees.back(), archive);
}

Golden places() {
  const format::Contents contents = {{"a", "streamed\n"}, {"d/f", "named\n"}, {"e/f", "listed\n"}};
  const auto fill = [&](format::ContainerWriter& writer) {
    writer.note_places(format::sample_places());
    writer.add_all(format::gathered(format::inputs_of(contents)));
  };
  return holding(contents, format::write_with(fill, finding_repeats()));
}

// A writer keeps an index only where it is a small share of the batch.
Golden repeat_index() {
  const format::Contents contents = {{"run", std::string(4'300'000, 'z')}};
  return holding(contents, format::pack(contents, format::small_blocks(codec::Codec::kXz, 65536)));
}

// Its first batch has no rows, and its second takes parts of that one's block.
Golden pruned() {
  const std::string text = manual(3000);
  const format::Contents last = {{"b", text.substr(0, 2500) + "edited"}, {"c", "kept"}};
  format::WriteOptions options = finding_repeats();
  options.index = true;
  Bytes archive = format::pack({{"a", text}}, options);
  archive = format::appended(archive, format::inputs_of(format::joined(last, {{"d", "gone"}})), options);
  options.snapshot = true;
  archive = format::appended(archive, format::inputs_of(last), options);
  format::MemorySource source(archive);
  format::ContainerReader reader(source);
  reader.list_with_times();
  format::MemoryStorage result;
  format::prune(reader, {reader, {3}, 1}, result, {});
  return holding(last, result.bytes());
}

// With a place to resume at, and a word in each range of letters. A test searches it.
Golden word_index() {
  const format::Contents contents = {{"long", repeated("filler\n", 30'000) + "needle\n"},
                                     {"words", "ÀØßøĀİĲĹŊŸŹſƀ ΆΈΌΎΑΣάςσ ЀАаҊӐ Աա א ب Ḁ 가\n"}};
  format::WriteOptions options = format::small_blocks(codec::Codec::kXz, 120'000);
  options.index = true;
  options.find_repeats = false;
  return holding(contents, format::pack(contents, options));
}

Golden unknown_note() {
  const format::Contents contents = {{"file", manual(60)}};
  std::vector<format::Section> sections = batch_sections(format::pack(contents));
  sections.push_back(format::Section::of(format::SectionType{'z'}, {1, 2, 3}));
  return holding(contents, format::archive_of(sections));
}

}  // namespace

void add_repeat_recipes(Recipes& recipes) {
  recipes["good-repeats"] = [] {
    return holding(repeating_files(), format::pack(repeating_files(), finding_repeats()));
  };
  recipes["good-repeats-in-a-pipe"] = repeats_in_a_pipe;
  recipes["good-repeat-index"] = repeat_index;
  recipes["good-snapshots"] = snapshots;
  recipes["good-places"] = places;
  recipes["good-pruned"] = pruned;
  recipes["good-word-index"] = word_index;
  recipes["good-unknown-note"] = unknown_note;
  recipes["good-parts-with-seams"] = [] {
    const format::Contents contents = {{"long", format::noise(12'000, 1)}};
    return Golden{format::pack_parts(contents, 2, finding_repeats()),
                  listing_of(format::inputs_of(contents))};
  };
}

}  // namespace ssmar::golden
