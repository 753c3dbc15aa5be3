#include "fuzz/archive_seeds.h"

#include <random>
#include <string>

#include "format/base/checksum.h"
#include "format/base/memory_io.h"
#include "format/layout/entry_section.h"
#include "format/layout/extent_list.h"
#include "format/layout/repeat_index.h"
#include "format/layout/seams.h"
#include "format/write/container_writer.h"
#include "format/write/output/archive_output.h"
#include "format/write/rewrite/prune.h"
#include "tests/codec/wrapping.h"
#include "tests/format/memory_inputs.h"
#include "tests/format/sample_places.h"

namespace ssmar::fuzz {
namespace {

using format::ContainerWriter;
using format::EntryType;
using format::Input;

Input member(std::string name, EntryType type, std::string content = {}) {
  Input input;
  input.entry.name = std::move(name);
  input.entry.type = type;
  input.entry.mode = 0755;
  input.entry.size = content.size();
  input.entry.link_target = "a";
  input.open = [kept = std::make_shared<std::string>(std::move(content))] {
    return std::make_unique<format::MemorySource>(as_bytes(*kept));
  };
  return input;
}

Input file(std::string name, std::string content) {
  return member(std::move(name), EntryType::kFile, std::move(content));
}

std::vector<Input> every_kind() {
  std::vector<Input> inputs = {file("a", "same"),
                               file("b", "same"),
                               file("c", "same"),
                               file("d/sparse", std::string(40, '\0')),
                               member("d", EntryType::kDirectory),
                               member("l", EntryType::kSymbolicLink),
                               member("n", EntryType::kBlockDevice)};
  inputs[1].identity = inputs[2].identity = {1, 1};
  inputs[3].entry.holes = {{0, 5}, {30, 10}};
  inputs[4].entry.attributes = {{"user.k", "v"}};
  inputs[4].entry.default_acl = "user::rwx,user:root:r--:0,group::r--,group:7:---:7,mask::r--,other::r--";
  inputs[4].entry.modified = {-2, 5};
  inputs[4].entry.owner = {1, 2, "u", "g"};
  return inputs;
}

std::vector<Input> long_twins() {
  return {file("x", std::string(2100, 'x')), file("y", std::string(2100, 'x'))};
}

format::WriteOptions tiny_blocks() {
  format::WriteOptions options;
  options.settings.codec = codec::Codec::kXz;
  options.block_size = format::kMinBlockBytes;
  return options;
}

Bytes packed(std::vector<Input> inputs, const format::WriteOptions& options = tiny_blocks()) {
  format::MemoryStorage archive;
  ContainerWriter writer(archive, options);
  writer.add_all(format::gathered(std::move(inputs)));
  writer.finish();
  return archive.bytes();
}

Bytes with_a_streamed_generation() {
  format::MemoryStorage archive(packed(every_kind()));
  ContainerWriter writer = ContainerWriter::append_in_place(archive, tiny_blocks());
  Input stream = file("a", std::string(1100, 's'));
  stream.entry.size = format::kUnknownSize;
  writer.add(stream.entry, stream.open().get());
  writer.add(member("link", EntryType::kHardLink).entry);
  writer.add(member("d", EntryType::kFifo).entry);
  writer.finish();
  return archive.bytes();
}

// Repeats within a batch, into earlier ones and of a short period; then a snapshot without most of it.
Bytes with_repeats_and_a_snapshot() {
  std::string text;
  for (int i = 0; text.size() < 2500; ++i)
    text += std::to_string(i * i % 97) + (i % 11 == 0 ? std::to_string(i) : " ");
  format::WriteOptions options = tiny_blocks();
  options.block_size = 8192;
  format::MemoryStorage archive(
      packed({file("a", text + "1" + text), file("d/run", std::string(20'000, 'r')), file("e", "2" + text)},
             options));
  options.snapshot = true;
  options.time = 1;
  ContainerWriter writer = ContainerWriter::append_in_place(archive, options);
  writer.note_places(format::sample_places());
  writer.add_all(format::gathered({file("a", text + "3")}));
  writer.finish();
  return archive.bytes();
}

Bytes with_places() {
  format::MemoryStorage archive;
  ContainerWriter writer(archive, tiny_blocks());
  writer.note_places(format::sample_places());
  writer.add_all(format::gathered({file("d/f", "named"), file("e/f", "listed")}));
  writer.finish();
  return archive.bytes();
}

Bytes indexed_and_pruned() {
  format::WriteOptions options = tiny_blocks();
  options.index = true;
  format::MemoryStorage archive(
      packed({file("a", "dead words"), file("b", "live words\n"), file("c", std::string(1500, 'c')),
              file("d.gz", wrapping::gzip("zipped ") + wrapping::gzip("words\n"))},
             options));
  ContainerWriter writer = ContainerWriter::append_in_place(archive, options);
  writer.add_all(format::gathered({file("a", "new words")}));
  writer.finish();
  format::StorageSource source(archive);
  format::ContainerReader reader(source);
  reader.list_with_times();
  format::MemoryStorage result;
  format::prune(reader, {reader, {2}, 1}, result, {});
  return result.bytes();
}

Bytes with_wrappers() {
  std::string text;
  for (int i = 0; text.size() < 1500; ++i) text += std::to_string(i * i) + " ";
  return packed({file("a", wrapping::gzip(text)), file("b", wrapping::zip_entry("b", text))});
}

// Its blocks are stored, and so can be read in next to no memory.
Bytes with_repeats_of_noise() {
  std::mt19937 random(1);
  std::string noise(2500, '\0');
  for (char& byte : noise) byte = static_cast<char>(random());
  return packed({file("a", noise + noise + noise), file("b", "1" + noise)});
}

// Made by hand, since a writer needs much more data to weave, or to write an index.
Bytes woven_and_abandoned() {
  format::Batch batch{{format::Item::continuing(format::Role::kWhole, "w")}, {}, {}};
  batch.items[0].length = batch.items[0].members[0].entry.size = 4;
  batch.items[0].checksum = format::checksum(as_bytes("abcd"));
  format::set_extents_from_runs({1, 2, 1}, batch);
  format::MemoryStorage archive;
  format::ArchiveOutput output(archive, {}, [] {});
  for (const format::Batch& each :
       {format::Batch{{format::Item::continuing(format::Role::kAbandoned, "gone")}, {}, {}}, batch}) {
    output.write(format::write_entry_section(each));
  }
  for (const char* strand : {"ad", "bc"}) {
    output.write(format::Section::of(
        format::SectionType::kBlock,
        codec::encode_block(as_bytes(strand), codec::Content::kText, tiny_blocks().settings)));
  }
  const format::RepeatIndex index{{{1, 2}, {3}}, {{1, 2, 3, {}}}};
  output.write(format::Section::of(format::SectionType::kRepeatIndex, index.write(4)));
  output.write(format::Section::of(format::SectionType::kSeams, format::Seams{1, 2}.write()));
  output.end_generation();
  output.finish();
  return archive.bytes();
}

}  // namespace

std::vector<Bytes> recovery_seeds() {
  std::vector<Bytes> seeds;
  format::WriteOptions options = tiny_blocks();
  for (const unsigned percent : {1, 5}) {
    options.recovery_percent = percent;
    seeds.push_back(packed(every_kind(), options));
  }
  return seeds;
}

std::vector<Bytes> part_seeds() {
  std::vector<Bytes> seeds;
  format::WriteOptions options = tiny_blocks();
  std::string text;
  for (int i = 0; text.size() < 5000; ++i) text += std::to_string(i % 50) + " ";
  for (const format::Shard shard : {format::Shard{1, 2}, {2, 2}, {1, 1}}) {
    options.shard = shard;
    seeds.push_back(packed({file("long", text), file("short", "s")}, options));
  }
  return seeds;
}

std::vector<Bytes> archive_seeds() {
  return {packed({file("f", "one")}),
          packed(every_kind()),
          packed(long_twins()),
          part_seeds().front(),
          with_repeats_of_noise(),
          packed({file("inner", std::string(as_text(packed({}))))}),
          with_a_streamed_generation(),
          with_repeats_and_a_snapshot(),
          with_places(),
          with_wrappers(),
          woven_and_abandoned(),
          indexed_and_pruned(),
          recovery_seeds().front()};
}

}  // namespace ssmar::fuzz
