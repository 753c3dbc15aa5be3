#include <map>
#include <string>

#include "format/base/checksum.h"
#include "format/base/errors.h"
#include "format/base/memory_io.h"
#include "format/layout/entry_section.h"
#include "format/layout/section.h"
#include "format/read/reader.h"
#include "format/read/repair.h"
#include "format/write/merge.h"
#include "fuzz/archive_seeds.h"
#include "fuzz/target.h"

namespace ssmar::fuzz {
namespace {

using format::Entry;
using format::MemorySource;

// The text codecs have targets of their own, and would only slow these down.
format::ReadOptions small_limits() {
  format::ReadOptions options;
  options.limits.block_size = 1 << 16;
  options.limits.model_memory = 5 << 20;
  return options;
}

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

// What list shows, extract hands over; if verify finds nothing, neither does extract.
void read_archive(ByteView archive) {
  MemorySource file(archive);
  format::Reader reader(file, small_limits());
  const format::Listing listing = reader.list();
  const bool sound = reader.verify().sound();
  expect(!sound || listing.report.sound(), "verify finds what list does");
  if (listing.report.info.part) {
    format::MemoryStorage merged;
    format::merge({{"part", [&] { return std::make_unique<MemorySource>(archive); }}}, merged);
    return;
  }
  CheckingConsumer consumer;
  const format::Report report = reader.extract(consumer, {{}, false, archive.size() % 2 == 0});
  expect(!sound || report.sound(), "verify finds what extract does");
  expect(!report.sound() || consumer.checksums.size() + report.unreachable.size() == listing.entries.size(),
         "every listed member is handed over");
  for (const Entry& entry : listing.entries) {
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
    format::Reader(source, small_limits()).extract(consumer, options);
  }
}

void repair_archive(ByteView archive) {
  MemorySource source(archive);
  const bool promised = format::can_repair(source);
  format::MemoryStorage repaired;
  const format::RepairSummary summary = format::repair(source, repaired, small_limits());
  expect(promised || !summary.was_damaged, "verify knows of every repair that works");
  expect(repaired.size() == summary.archive_bytes, "a repair writes the whole archive");
}

void parse_entries(ByteView payload) {
  const format::Batch batch = format::read_entry_section(payload, {});
  expect(without_refusal(
             [&] { return format::read_entry_section(format::write_entry_section(batch), {}); }) == batch,
         "entries come back as they were written");
}

std::vector<Bytes> entry_seeds() {
  std::vector<Bytes> seeds;
  for (const Bytes& archive : archive_seeds()) {
    for (ByteView rest = archive; const auto at = format::find_section_header(rest);) {
      const auto header = format::SectionHeader::read(rest.subspan(*at));
      rest = rest.subspan(*at + format::SectionHeader::kBytes);
      const ByteView payload = rest.first(header->length);
      if (header->type == format::SectionType::kEntries) seeds.emplace_back(payload.begin(), payload.end());
    }
  }
  return seeds;
}

}  // namespace

std::vector<Target> container_targets() {
  return {{"reader", read_archive, archive_seeds, mutate_archive},
          {"entries", parse_entries, entry_seeds, mutate_entry_section},
          {"salvage", salvage_archive, archive_seeds, mutate_archive},
          {"repair", repair_archive, recovery_seeds, mutate_archive}};
}

}  // namespace ssmar::fuzz
