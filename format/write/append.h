// What adding to an existing archive needs. See "Appending" in spec/container.md.
#pragma once

#include "format/read/catalog.h"
#include "format/scan/scan.h"
#include "format/write/archive_output.h"
#include "format/write/writer.h"

namespace ssmar::format {

struct EarlierArchive {
  FileHeader header;
  std::uint64_t size = 0;  // without what an unfinished append left
  bool cut_short = false;  // within a later generation: the one kind of damage that an append gets past

  // Fills `names`, unless it is null. Throws DamagedArchive.
  static EarlierArchive read(Source& archive, const WriteOptions& options, Catalog* names);

  bool allows_append_in_place(const WriteOptions& options) const;
};

// Copies every batch that is whole, checking its stored bytes, and abandons a long file that is cut short.
// Damage goes to `log`.
WalkResult copy_batches(Source& from, ArchiveOutput& to, const Limits& limits,
                        const std::function<void(std::uint64_t)>& tick, DamageLog& log);

// The file header says "appending" from construction until commit(), and only then counts the new generation.
class GenerationInPlace final : public Pinned {
 public:
  GenerationInPlace(Storage& archive, const EarlierArchive& earlier)
      : archive_(archive), header_(earlier.header), size_(earlier.size) {}
  ~GenerationInPlace() override;  // rolls back as far as it can, unless settled

  void begin();
  void commit();
  void roll_back();

 private:
  void write_header(std::uint16_t generations, bool appending);

  Storage& archive_;
  FileHeader header_;
  std::uint64_t size_;
  bool unsettled_ = false;
};

}  // namespace ssmar::format
