#include <map>
#include <string>

#include "format/base/checksum.h"
#include "format/base/errors.h"
#include "format/base/memory_io.h"
#include "format/layout/entry_section.h"
#include "format/layout/section.h"
#include "format/mount/tree.h"
#include "format/read/container_reader.h"
#include "format/read/history.h"
#include "format/read/repair.h"
#include "format/write/rewrite/merge.h"
#include "format/write/rewrite/repack.h"
#include "fuzz/archive_seeds.h"
#include "fuzz/target.h"
#include "tests/format/memory_inputs.h"
#include "tests/format/sample_places.h"

namespace ssmar::fuzz {
namespace {

using format::Entry;
using format::MemorySource;

class CheckingConsumer final : public format::Consumer {
 public:
  std::unique_ptr<format::FileOutput> open(const Entry& entry, bool /*again*/) override {
    return std::make_unique<Output>(checksums, entry);
  }

  void create(const Entry& entry, bool /*again*/) override {
    const bool link = entry.type == format::EntryType::kHardLink;
    expect(!link || checksums.contains(entry.link_target), "a hard link follows its target");
    checksums[entry.name] = link ? checksums[entry.link_target] : 0;
  }

  void remove(const std::string& name) override {
    expect(checksums.erase(name) == 1, "only what was handed over is removed");
  }

  std::map<std::string, std::uint64_t> checksums;

 private:
  class Output final : public format::FileOutput {
   public:
    Output(std::map<std::string, std::uint64_t>& checksums, Entry entry)
        : checksums_(checksums), entry_(std::move(entry)) {}

    void write(ByteView bytes) override {
      sum_.add(bytes);
      size_ += bytes.size();
    }
    void skip(std::uint64_t count) override { size_ += count; }
    void finish() override {
      expect(entry_.size == size_ || entry_.size == format::kUnknownSize, "a file has its declared size");
      checksums_[entry_.name] = sum_.value();
    }

   private:
    std::map<std::string, std::uint64_t>& checksums_;
    Entry entry_;
    format::RunningChecksum sum_;
    std::uint64_t size_ = 0;
  };
};

// Every record is parsed, and no block decoded, so a run is cheap.
void parse_container(ByteView archive) {
  MemorySource source(
      archive, archive.size() % 2 == 0 ? MemorySource::Access::kRandom : MemorySource::Access::kLikePipe);
  format::ContainerReader reader(source, small_limits());
  const format::Listing& listing = reader.list_with_times();
  for (const auto record : listing.records())
    expect(listing.find(listing.entry(record).name) == record, "a listed name is found");
  if (reader.report().sound()) count("a sound listing");
}

// What list shows, extract hands over; if verify finds nothing, neither does extract.
void read_archive(ByteView archive) {
  MemorySource file(archive);
  format::ContainerReader reader(file, small_limits(archive));
  const format::Listing& listing = reader.list();
  const format::Report listed = reader.report();
  const bool sound = reader.verify().sound();
  expect(!sound || listed.sound(), "verify finds what list does");
  CheckingConsumer consumer;
  const format::Report report = reader.extract(consumer, {{}, false, {archive.size() % 2 == 0}});
  expect(!sound || report.sound(), "verify finds what extract does");
  expect(!report.sound() || consumer.checksums.size() + report.unreachable.size() == listing.size(),
         "every listed member is handed over");
  for (const auto record : listing.records()) {
    const Entry entry = listing.entry(record);
    const auto found = consumer.checksums.find(entry.name);
    expect(found == consumer.checksums.end() || found->second == entry.checksum,
           "a file has its listed checksum");
  }
}

void salvage_archive(ByteView archive) {
  format::ExtractOptions options{{}, true};
  if (archive.size() % 3 == 0) options.choose = [](const Entry& entry) { return entry.name.back() % 2 != 0; };
  for (const auto access : {MemorySource::Access::kLikePipe, MemorySource::Access::kRandom}) {
    MemorySource source(archive, access);
    CheckingConsumer consumer;
    format::ContainerReader(source, small_limits(archive)).extract(consumer, options);
  }
}

void merge_parts(ByteView part) {
  static const std::vector<Bytes> kOthers = part_seeds();
  const auto named = [](ByteView bytes) {
    return format::Part{"part", [bytes] { return std::make_unique<MemorySource>(bytes); }};
  };
  std::vector<format::Part> parts = {named(part)};
  if (part.size() % 3 < 2) parts.push_back(named(kOthers[part.size() % 3]));
  format::MemoryStorage merged;
  format::MergeOptions options;
  options.limits = small_limits().limits;
  format::merge(parts, merged, options);
  read_archive(merged.bytes());
}

void repair_archive(ByteView archive) {
  MemorySource source(archive);
  const bool promised = format::can_repair(source);
  format::MemoryStorage repaired;
  const format::RepairSummary summary = format::repair(source, repaired, small_limits());
  expect(promised || !summary.was_damaged, "verify knows of every repair that works");
  expect(repaired.size() == summary.archive_bytes, "a repair writes the whole archive");
}

// The same bytes are tried as both forms.
void parse_entries(ByteView payload) {
  for (const auto type : {format::SectionType::kExtendedEntries, format::SectionType::kEntries}) {
    format::Batch batch;
    try {
      batch = format::read_entry_section(type, payload, {});
    } catch (const Error&) {
      continue;
    }
    const format::Section again = format::write_entry_section(batch);
    expect(without_refusal(
               [&] { return format::read_entry_section(again.header.type, again.payload, {}); }) == batch,
           "entries come back as they were written");
  }
}

std::map<std::string, std::uint64_t> checksums_in(ByteView archive) {
  MemorySource source(archive);
  CheckingConsumer consumer;
  format::ContainerReader(source, small_limits()).extract(consumer).throw_if_damaged();
  return consumer.checksums;
}

format::WriteOptions quick_writing() {
  format::WriteOptions options;
  options.settings.codec = codec::Codec::kXz;
  options.block_size = 8192;
  options.limits = small_limits().limits;
  return options;
}

// The history adds up to the listing, and a repacked archive holds what the old one did.
void follow_history(ByteView archive) {
  MemorySource source(archive);
  format::ContainerReader reader(source, small_limits());
  const format::Listing& listing = reader.list_with_times();
  std::uint64_t members = 0;
  for (const auto& generation : format::summarize_generations(listing.catalog()))
    members += generation.changes[0] - generation.changes[2];
  expect(members == listing.size(), "what was added and not removed is listed");
  format::MemoryStorage repacked;
  const format::RepackOptions options{static_cast<std::uint32_t>(archive.size() % 3), {}};
  if (!format::repack(reader, repacked, options, quick_writing()).report.sound()) return;
  MemorySource result(repacked.bytes());
  expect(without_refusal([&] { return format::ContainerReader(result).verify().sound(); }),
         "a repacked archive is sound");
}

// Of a folder and a list that are not where the seeds' were.
format::Scope moved_scope(bool has_list) {
  format::Scope scope{
      .covered = {"d"},
      .unseen = {},
      .places = format::sample_places(),
      .accepts_other_place = false,
      .is_gone = [](const std::string&, const std::string& name) { return name.size() % 2 != 0; },
      .locate = [](const std::string&, const std::string&) { return format::Place(); }};
  scope.places.resize(has_list ? 2 : 1);
  ++scope.places.back().volume;
  return scope;
}

// An append reads the index, and decodes blocks for its own ends. A snapshot also reads the places.
void append_to_archive(ByteView archive) {
  format::MemoryStorage storage(Bytes(archive.begin(), archive.end()));
  format::WriteOptions options = quick_writing();
  options.snapshot = archive.size() % 2 == 0;
  MemorySource old(archive);
  format::MemoryStorage copy;
  const bool in_place =
      archive.size() % 5 != 0 && format::ContainerWriter::can_append_in_place(storage, options);
  format::ContainerWriter writer = in_place ? format::ContainerWriter::append_in_place(storage, options)
                                            : format::ContainerWriter::append_to_copy(old, copy, options);
  // Some seeds have the first already.
  const std::string content =
      archive.size() % 3 == 0 ? "same" : std::string(as_text(archive)) + std::string(5000, 'r');
  format::Input input{{}, [&] { return std::make_unique<MemorySource>(as_bytes(content)); }, {}};
  input.entry.name = "a";
  input.entry.mode = 0755;
  input.entry.size = content.size();
  format::Inputs inputs = format::gathered({input});
  if (archive.size() % 7 < 4) inputs.scope = moved_scope(archive.size() % 7 < 2);
  writer.add_all(std::move(inputs));
  writer.finish();
  expect(checksums_in((in_place ? storage : copy).bytes())["a"] == format::checksum(as_bytes(content)),
         "what is appended comes back");
}

Bytes read_at(format::FileReader& file, std::uint64_t offset, std::size_t length) {
  file.seek(offset);
  Bytes bytes(length);
  std::size_t filled = 0;
  while (const std::size_t got = file.read(format::Buffer(bytes).subspan(filled))) filled += got;
  bytes.resize(filled);
  return bytes;
}

void read_node(const format::Tree& tree, format::Inode inode, format::ContainerReader& reader) try {
  const std::uint64_t size = tree.entry(inode).size;
  tree.attributes(inode);
  if (tree.type(inode) != format::EntryType::kFile) return;
  constexpr std::uint64_t kMostRead = 1 << 16;
  const auto file = reader.open(tree.record(inode));
  const Bytes start = read_at(*file, 0, kMostRead);
  expect(start.size() == std::min(size, kMostRead), "a mounted file has its size");
  expect(std::ranges::equal(read_at(*file, start.size() / 3, start.size() / 2),
                            ByteView(start).subspan(start.size() / 3, start.size() / 2)),
         "a mounted file reads the same at any offset");
} catch (const DamagedArchive&) {
  return;
}

void read_as_mounted(ByteView archive) {
  MemorySource source(archive);
  format::ContainerReader reader(source, small_limits(archive));
  const format::Listing& listing = reader.list();
  reader.prepare_for_browsing();
  const format::Tree tree(listing, {});
  for (std::vector<format::Inode> folders = {format::Tree::kRoot}; !folders.empty();) {
    const format::Inode folder = folders.back();
    folders.pop_back();
    for (const format::Tree::Child& child : tree.children(folder)) {
      expect(!child.name.empty() && child.name != "." && child.name != ".." &&
                 child.name.find('/') == std::string::npos,
             "a name stays in its folder");
      if (tree.type(child.inode) == format::EntryType::kDirectory) folders.push_back(child.inode);
      read_node(tree, child.inode, reader);
    }
  }
}

std::vector<Bytes> entry_seeds() {
  std::vector<Bytes> seeds;
  for (const Bytes& archive : archive_seeds()) {
    for (ByteView rest = archive; const auto at = format::find_section_header(rest);) {
      const auto header = format::SectionHeader::read(rest.subspan(*at));
      rest = rest.subspan(*at + format::SectionHeader::kBytes);
      const ByteView payload = rest.first(header->length);
      if (holds_entries(header->type)) seeds.emplace_back(payload.begin(), payload.end());
    }
  }
  return seeds;
}

}  // namespace

std::vector<Target> container_targets() {
  return {{"container", parse_container, archive_seeds, mutate_archive},
          {"reader", read_archive, archive_seeds, mutate_archive},
          {"entries", parse_entries, entry_seeds, mutate_entry_section},
          {"salvage", salvage_archive, archive_seeds, mutate_archive},
          {"merge", merge_parts, part_seeds, mutate_archive},
          {"history", follow_history, archive_seeds, mutate_archive},
          {"append", append_to_archive, archive_seeds, mutate_archive},
          {"mount", read_as_mounted, archive_seeds, mutate_archive},
          disk_target(),
          {"repair", repair_archive, recovery_seeds, mutate_archive}};
}

}  // namespace ssmar::fuzz
