#include "format/write/append.h"

#include <utility>

#include "format/layout/entry_section.h"

namespace ssmar::format {

EarlierArchive EarlierArchive::read(Source& archive, const WriteOptions& options, Catalog* names) {
  if (options.shard) throw Error("a part cannot be appended to an archive");
  if (!archive.size()) throw Error("an archive in a pipe cannot be appended to");
  Walk how;
  how.limits = options.limits;
  how.accept_parts = false;
  if (names != nullptr) how.take = [&](StoredBatch stored) { names->add(std::move(stored)); };
  how.tick = [&](std::uint64_t /*offset*/) { options.resources.report({}); };
  DamageLog log;
  const WalkResult result = walk(archive, how, log);
  const FileHeader header = result.header.value_or(FileHeader());
  if (log.count() != 1 || !result.cut_short || result.trailers == 0 || header.generations == 1) {
    log.report({}).throw_if_damaged();
  }
  if (names != nullptr) names->finish();
  return {header, result.info.archive_bytes, result.cut_short};
}

bool EarlierArchive::allows_append_in_place(const WriteOptions& options) const {
  return !cut_short && header.recovery_percent == 0 && options.recovery_percent == 0 &&
         header.generations < FileHeader::kMaxGenerations;
}

WalkResult copy_batches(Source& from, ArchiveOutput& to, const Limits& limits,
                        const std::function<void(std::uint64_t)>& tick, DamageLog& log) {
  Walk how;
  how.limits = limits;
  how.tick = tick;
  how.need = [](const StoredBatch& /*stored*/) { return Need::kStoredBytes; };
  SharedNames unfinished;
  how.take = [&](StoredBatch stored) {
    if (stored.data != StoredBatch::Data::kSound) return;
    const Role role = stored.batch.role;
    unfinished = role == Role::kFirst || role == Role::kMiddle ? stored.names : nullptr;
    to.write(std::move(stored.entries));
    for (StoredBlock& block : stored.blocks) to.write(std::move(block.section));
  };
  WalkResult result = walk(from, how, log);
  if (result.cut_short && unfinished) {
    const Batch abandonment = Batch::continuing(Role::kAbandoned, unfinished->front());
    to.write(Section::of(SectionType::kEntries, write_entry_section(abandonment)));
  }
  return result;
}

GenerationInPlace::~GenerationInPlace() {
  try {
    if (unsettled_) roll_back();
  } catch (...) {  // every step of it leaves a whole archive
  }
}

void GenerationInPlace::write_header(std::uint16_t generations, bool appending) {
  archive_.write_at(0, FileHeader{.appending = appending, .generations = generations}.write());
  archive_.sync();
}

void GenerationInPlace::begin() {
  unsettled_ = true;
  write_header(header_.generations, true);
  archive_.truncate(size_);
}

void GenerationInPlace::commit() {
  archive_.sync();
  write_header(static_cast<std::uint16_t>(header_.generations + 1), false);
  unsettled_ = false;
}

// A commit may have failed half way, so the header is made safe before anything is cut off.
void GenerationInPlace::roll_back() {
  begin();
  archive_.sync();
  write_header(header_.generations, false);
  unsettled_ = false;
}

}  // namespace ssmar::format
