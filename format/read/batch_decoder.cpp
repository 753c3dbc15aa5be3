#include "format/read/batch_decoder.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "format/layout/weave.h"

namespace ssmar::format {
namespace {

struct Decoding {
  DecodedBatch decoded;
  std::uint64_t wanted = 0;
  std::size_t block = 0;  // the one being decoded
  std::optional<std::string> failure;
};

Bytes decode_plain(Decoding& task, const codec::Execution& execution) {
  StoredBatch& stored = task.decoded.stored;
  if (stored.batch.runs.empty()) {
    return codec::decode_block(std::exchange(stored.blocks.front().section.payload, {}), execution,
                               task.wanted);
  }
  std::array<Bytes, 2> strands;
  for (std::size_t i = 0; i < strands.size(); ++i) {
    task.block = i;
    const auto report = [&, before = strands[0].size()](std::size_t done) {
      execution.progress(before + done);
    };
    strands.at(i) =
        codec::decode_block(std::exchange(stored.blocks[i].section.payload, {}), {execution.threads, report});
  }
  return weave(strands, stored.batch.runs);
}

void decode(Decoding& task, const codec::Execution& execution) {
  DecodedBatch& decoded = task.decoded;
  try {
    decoded.plain = decode_plain(task, execution);
  } catch (const DamagedArchive& error) {
    task.failure = error.what();
    return;
  }
  ByteReader in(decoded.plain);
  const std::vector<Item>& items = decoded.stored.batch.items;
  for (std::size_t i = 0; i < items.size() && items[i].length <= in.rest().size(); ++i) {
    const ByteView content = in.take(items[i].length);
    if (checksum(content) != items[i].checksum) {
      task.failure = "a file in it does not match its checksum";
      return;
    }
    decoded.contents[i] = content;
  }
}

}  // namespace

void BatchDecoder::submit(StoredBatch stored, std::uint64_t wanted, Deliver deliver) {
  const auto task = std::make_shared<Decoding>();
  task->wanted = wanted;
  task->decoded.damaged = stored.data != StoredBatch::Data::kSound;
  for (const Item& item : stored.batch.items) {
    task->decoded.contents.push_back(item.length == 0 ? std::optional(ByteView()) : std::nullopt);
  }
  Job job;
  if (wanted > 0 && !task->decoded.damaged) {
    job.memory = stored.decode_memory();
    job.can_use_threads = stored.codec() == codec::Codec::kPaper;
    job.work = [task](const codec::Execution& execution) { decode(*task, execution); };
  }
  task->decoded.stored = std::move(stored);
  job.deliver = [this, task, deliver = std::move(deliver)] {
    DecodedBatch& decoded = task->decoded;
    if (task->failure) {
      decoded.damaged = true;
      decoded.stored.blocks[task->block].blame(log_, *task->failure);
      decoded.stored.affect_all(log_);
    }
    check_long_file(decoded);
    pool_.progress().plain += decoded.plain.size();
    for (const StoredBlock& block : decoded.stored.blocks)
      pool_.progress().stored += block.section.header.length;
    if (deliver) deliver(decoded);
  };
  pool_.submit(std::move(job));
}

void BatchDecoder::check_long_file(DecodedBatch& decoded) {
  const StoredBatch& stored = decoded.stored;
  if (stored.batch.role == Role::kFirst) {
    long_file_ = stored.names;
    long_file_bytes_ = 0;
    long_file_checksum_ = {};
  }
  if (!long_file_ || long_file_ != stored.names || long_file_bytes_ != stored.batch.offset) return;
  long_file_bytes_ += decoded.plain.size();
  long_file_checksum_.add(decoded.plain);
  if (stored.batch.role == Role::kLast && decoded.contents.front() &&
      long_file_checksum_.value() != stored.batch.file_checksum) {
    decoded.damaged = true;
    decoded.contents.front().reset();
    stored.blocks.front().blame(log_, "the file that ends in it does not match its checksum");
    stored.affect_all(log_);
  }
}

}  // namespace ssmar::format
