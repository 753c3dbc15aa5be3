#include "format/write/batch_encoder.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "format/base/arithmetic.h"
#include "format/base/checksum.h"
#include "format/base/errors.h"
#include "format/layout/entry_section.h"
#include "format/layout/weave.h"

namespace ssmar::format {
namespace {

struct Encoding {
  Batch batch;
  Bytes plain;
  Nature nature;
  std::size_t plain_size = 0;
  std::vector<Section> sections;
};

// `before` is the progress that the batch's other block has made.
Section encode_block(ByteView plain, codec::Content kind, const WriteOptions& options,
                     const codec::Execution& execution, std::size_t before) {
  const std::size_t passes = options.verify ? 2 : 1;
  const auto pass = [&](std::size_t earlier) {
    return codec::Execution{execution.threads, [&, earlier](std::size_t done) {
                              execution.progress(before + (earlier + done) / passes);
                            }};
  };
  Bytes block = codec::encode_block(plain, kind, options.settings, pass(0));
  if (options.verify) {
    try {
      const Bytes again = codec::decode_block(block, pass(plain.size()));
      require(std::equal(again.begin(), again.end(), plain.begin(), plain.end()), "its bytes differ");
    } catch (const DamagedArchive& error) {
      throw Error(std::string("a new block does not decode to what was packed: ") + error.what());
    }
  }
  return Section::of(SectionType::kBlock, std::move(block));
}

void encode(Encoding& task, const WriteOptions& options, const codec::Execution& execution) {
  ByteReader in(task.plain);
  for (Item& item : task.batch.items) item.checksum = checksum(in.take(item.length));
  if (task.nature.mixed) task.batch.runs = find_runs(task.plain);
  task.sections.push_back(Section::of(SectionType::kEntries, write_entry_section(task.batch)));

  const Bytes plain = std::exchange(task.plain, {});
  if (!task.batch.runs.empty()) {
    std::size_t before = 0;
    for (const Bytes& strand : unweave(plain, task.batch.runs)) {
      task.sections.push_back(encode_block(strand, codec::classify(strand), options, execution, before));
      before += strand.size();
    }
  } else if (!plain.empty()) {
    const codec::Content kind =
        task.nature.kind && !task.nature.mixed ? *task.nature.kind : codec::classify(plain);
    task.sections.push_back(encode_block(plain, kind, options, execution, 0));
  }
  task.batch = {};
}

}  // namespace

Nature Nature::of(ByteView start) {
  start = start.first(std::min(start.size(), codec::kContentSampleBytes));
  return {codec::classify(start), other_format_of(start) == "tar"};
}

Nature Nature::of_pieces() const { return kind > codec::Content::kBinary ? Nature{kind} : Nature{{}, mixed}; }

std::size_t piece_size(std::uint64_t size, std::size_t block_size) {
  return divide_up(divide_up(size, divide_up(size, block_size / 2 * 2)), 2) * 2;
}

BatchEncoder::BatchEncoder(const WriteOptions& options, ArchiveOutput& output)
    : options_(options),
      output_(output),
      block_size_(options.block_size != 0 ? options.block_size : codec::default_block_size(options.settings)),
      pool_(options.resources),
      tick_([this] { pool_.report(); }) {}

std::uint64_t BatchEncoder::memory_for(std::size_t plain_size, bool mixed) const {
  const std::uint64_t copies = (mixed ? 1 : 0) + (options_.verify ? 1 : 0);
  return codec::encode_memory(options_.settings, plain_size) + copies * plain_size;
}

void BatchEncoder::expect(std::uint64_t bytes, std::size_t largest_block) {
  if (largest_block > 0) pool_.check_fits(memory_for(largest_block, false));
  pool_.progress().total += bytes;
}

void BatchEncoder::submit(Batch batch, Bytes plain, Nature nature) {
  const codec::Codec codec = options_.settings.codec;
  const std::size_t size = plain.size();
  nature.mixed = nature.mixed && (codec == codec::Codec::kMix || codec == codec::Codec::kPaper);
  remark_if_beyond("block", [&](const Limits& limits) { limits.check_block_size(size); });
  const auto task =
      std::make_shared<Encoding>(Encoding{std::move(batch), std::move(plain), nature, size, {}});
  Job job;
  job.memory = size > 0 ? memory_for(size, nature.mixed) : 0;
  job.can_use_threads = size > 0 && codec == codec::Codec::kPaper;
  job.work = [this, task](const codec::Execution& execution) { encode(*task, options_, execution); };
  job.deliver = [this, task] {
    const std::uint64_t start = output_.position();
    for (Section& section : task->sections) output_.write(std::move(section));
    pool_.progress().plain += task->plain_size;
    pool_.progress().stored += output_.position() - start;
  };
  pool_.submit(std::move(job));
}

void BatchEncoder::count(const Member& member) {
  const Entry& entry = member.entry;
  const std::uint64_t names = 1 + member.links.size();
  summary_.entries += names;
  if (entry.type == EntryType::kFile || entry.type == EntryType::kHardLink) summary_.files += names;
  summary_.plain_bytes += entry.size;
  remark_if_beyond("entries", [&](const Limits& limits) { limits.check_entries(summary_.entries); });
  remark_if_beyond("name", [&](const Limits& limits) {
    limits.check_name(entry.name);
    limits.check_name_length(entry.link_target.size());
    for (const std::string& link : member.links) limits.check_name(link);
  });
  if (!options_.on_stored) return;
  options_.on_stored(entry);
  for (const std::string& link : member.links) options_.on_stored(member.link_entry(link));
}

void BatchEncoder::remark_if_beyond(const char* limit, const std::function<void(const Limits&)>& check) {
  if (limits_passed_.contains(limit)) return;
  try {
    check(options_.limits);
  } catch (const LimitExceeded& error) {
    limits_passed_.insert(limit);
    remark(std::string("reading this archive will need a flag: ") + error.what());
  }
}

void BatchEncoder::notify(Notice::Kind kind, const Member& member, const std::string& reason) const {
  if (!options_.on_notice) return;
  options_.on_notice({kind, member.entry.name, reason});
  for (const std::string& link : member.links) options_.on_notice({kind, link, reason});
}

void BatchEncoder::remark(const std::string& text) const {
  if (options_.on_notice) options_.on_notice({Notice::Kind::kRemark, {}, text});
}

}  // namespace ssmar::format
