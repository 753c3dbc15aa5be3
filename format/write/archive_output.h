// Lays sections one after another, and closes them with a trailer and recovery records.
#pragma once

#include <vector>

#include "format/base/memory_io.h"
#include "format/base/resources.h"
#include "format/layout/file_header.h"
#include "format/layout/section.h"

namespace ssmar::format {

// A pipe cannot be read back, so this much of it is kept in memory and covered at a time.
inline constexpr std::uint64_t kPipeRecoverySetBytes = std::uint64_t{64} << 20;

class ArchiveOutput {
 public:
  // A new archive. `tick` is called during long work, and may throw.
  ArchiveOutput(Sink& sink, const FileHeader& header, std::function<void()> tick);
  // One more generation, in a sink that already holds `position` bytes.
  ArchiveOutput(Sink& sink, std::uint64_t position) : sink_(sink), position_(position) {}

  std::uint64_t position() const { return position_; }

  void write(Section section);
  void finish();

 private:
  void put(ByteView bytes);
  void write_recovery(bool last);

  Sink& sink_;
  std::function<void()> tick_;
  std::uint64_t position_ = 0;
  std::uint64_t digest_ = 0;
  std::uint8_t recovery_percent_ = 0;
  std::uint64_t covered_until_ = 0;
  Storage* uncovered_ = nullptr;  // holds the bytes from covered_until_ on: the sink itself, or kept_
  MemoryStorage kept_;
};

// A header for a new archive. Throws Error for an impossible percentage.
FileHeader new_file_header(unsigned recovery_percent, bool part = false);

}  // namespace ssmar::format
