#include "format/write/append.h"

#include <algorithm>

#include "format/layout/entry_section.h"

namespace ssmar::format {

AppendCheck AppendCheck::of(Source& archive, const WriteOptions& options) {
  if (options.shard) throw Error("a part cannot be appended to an archive");
  if (!archive.size()) throw Error("an archive in a pipe cannot be appended to");
  ScanOptions scanning;
  scanning.limits = options.limits;
  scanning.keys = options.keys;
  scanning.accept_parts = false;
  scanning.tick = [&](std::uint64_t /*offset*/) { options.resources.report({}); };
  BlockTable blocks;
  DamageLog log;
  const ScanResult result = scan(archive, scanning, blocks, log);
  const FileHeader header = result.header.value_or(FileHeader());
  if (log.count() != 1 || !result.cut_short || result.trailers == 0 || header.generations == 1) {
    log.report({}).throw_if_damaged();
  }
  return {header, result.info.archive_bytes, result.cut_short, result.key};
}

bool AppendCheck::allows_append_in_place(const WriteOptions& options) const {
  return !cut_short && header.recovery_percent == 0 && options.recovery_percent == 0 &&
         header.generations < FileHeader::kMaxGenerations;
}

ScanResult copy_batches(Source& from, ArchiveOutput& to, ScanOptions options, DamageLog& log) {
  std::optional<std::string> unfinished;
  options.need = [](const ScannedBatch& /*scanned*/) { return Need::kStoredBytes; };
  options.take = [&](ScannedBatch scanned) {
    if (log.count() > 0) return;
    const Item& last = scanned.batch.items.back();
    unfinished = last.is_continued() ? std::optional(last.name()) : std::nullopt;
    to.write(std::move(scanned.entries));
    for (Section& block : scanned.blocks) to.write(std::move(block));
  };
  options.wants = is_skippable;
  options.take_skippable = [&, next = std::move(options.take_skippable)](Section section) {
    if (next) next(section);
    if (section.header.type != SectionType::kSeams) to.write(std::move(section));
  };
  BlockTable blocks;
  ScanResult result = scan(from, options, blocks, log);
  if (result.cut_short && unfinished)
    to.write(write_entry_section({{Item::continuing(Role::kAbandoned, *unfinished)}, {}, {}}));
  return result;
}

void copy_generations(Source& archive, const AppendCheck& check, ArchiveOutput& copy,
                      const WriteOptions& options) {
  const auto remark = [&](const char* text) { options.observer.notify({Notice::Kind::kRemark, {}, text}); };
  bool joins_first_two = check.header.generations == FileHeader::kMaxGenerations;
  if (joins_first_two)
    remark("the archive has all the generations that it can count; its first two become one");
  copy.widen_window(check.header.window);
  ScanOptions scanning;
  scanning.limits = options.limits;
  scanning.keys = options.keys;
  scanning.tick = [&](std::uint64_t /*offset*/) { options.resources.report({}); };
  scanning.end_generation = [&](std::uint64_t /*end*/) {
    if (!std::exchange(joins_first_two, false)) copy.end_generation();
  };
  DamageLog log;
  copy_batches(archive, copy, scanning, log);
  if (log.count() > (check.cut_short ? 1 : 0)) log.report({}).throw_if_damaged();
  if (copy.has_open_generation()) copy.end_generation();
  copy.finish();
  if (check.cut_short) remark("an earlier append had lost its end; all that was whole in it is kept");
}

GenerationInPlace::~GenerationInPlace() {
  try {
    if (unsettled_) roll_back();
  } catch (...) {  // every step of it leaves a whole archive
  }
}

void GenerationInPlace::write_header(FileHeader header, bool appending) {
  header.appending = appending;
  archive_.write_at(0, start_of_archive(header, key_.get()));
  archive_.sync();
}

void GenerationInPlace::begin() {
  unsettled_ = true;
  write_header(header_, true);
  archive_.truncate(size_);
}

void GenerationInPlace::commit(const FileHeader& grown) {
  archive_.sync();
  write_header(grown, false);
  unsettled_ = false;
}

// A commit may have failed half way, so the header is made safe before anything is cut off.
void GenerationInPlace::roll_back() {
  begin();
  archive_.sync();
  write_header(header_, false);
  unsettled_ = false;
}

}  // namespace ssmar::format
