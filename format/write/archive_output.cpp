#include "format/write/archive_output.h"

#include <utility>

#include "format/recovery/recovery_band.h"

namespace ssmar::format {

FileHeader new_file_header(unsigned recovery_percent, bool part) {
  if (recovery_percent > kMaxRecoveryPercent)
    throw Error("recovery records can be at most 100% of an archive");
  return {.part = part, .recovery_percent = static_cast<std::uint16_t>(recovery_percent)};
}

ArchiveOutput::ArchiveOutput(Sink& sink, const FileHeader& header, std::function<void()> tick)
    : sink_(sink),
      tick_(std::move(tick)),
      recovery_percent_(static_cast<std::uint8_t>(header.recovery_percent)) {
  if (recovery_percent_ > 0) {
    Storage* const storage = sink.storage();
    uncovered_ = storage != nullptr && storage->size() == 0 ? storage : &kept_;
  }
  put(header.write());
}

void ArchiveOutput::put(ByteView bytes) {
  sink_.write(bytes);
  if (uncovered_ == &kept_) kept_.write(bytes);
  position_ += bytes.size();
}

void ArchiveOutput::write(Section section) {
  if (section.header.type == SectionType::kEntries && kept_.size() >= kPipeRecoverySetBytes)
    write_recovery(false);
  section.header.position = position_;
  section.header.toggle_mask(section.payload);
  put(section.header.write());
  put(section.payload);
  digest_ = section.header.chain(digest_);
}

void ArchiveOutput::finish() {
  Bytes digest;
  append_fixed(digest, digest_);
  write(Section::of(SectionType::kTrailer, std::move(digest)));
  if (recovery_percent_ > 0) write_recovery(true);
}

void ArchiveOutput::write_recovery(bool last) {
  const RecoveryLayout layout({covered_until_, position_ - covered_until_, recovery_percent_, last});
  RecoveryBand band(layout);
  for (std::uint64_t i = 0; i < layout.bands; ++i) {
    tick_();
    band.read_data(i, [&](std::uint64_t position, Buffer buffer) {
      if (uncovered_->read_at(position - covered_until_, buffer) < buffer.size()) {
        throw Error("the archive shrank while it was written");
      }
    });
    band.write_records([&](std::uint64_t position, ByteView bytes) {
      uncovered_->write_at(position - covered_until_, bytes);
    });
  }
  if (uncovered_ == &kept_) {
    sink_.write(ByteView(kept_.bytes()).subspan(layout.set.length));
    kept_.truncate(0);
  }
  position_ = covered_until_ = layout.end();
}

}  // namespace ssmar::format
