// Keeps count of the batches of an archive, and follows long files from piece to piece.
#pragma once

#include <optional>
#include <string>

#include "format/scan/stored_batch.h"

namespace ssmar::format {

class Ledger {
 public:
  Ledger(ArchiveInfo& info, DamageLog& log) : info_(info), log_(log) {}

  // Sets `names` and `in_sequence`.
  void add(StoredBatch& stored);

  void finish(std::uint64_t offset);

 private:
  struct LongFile {
    SharedNames names;
    std::uint64_t copies = 0;
    std::uint64_t size = 0;
    std::uint64_t data_size = 0;
    std::uint64_t next_offset = 0;
  };

  void count_blocks(const StoredBatch& stored);
  void count(const Member& member);
  void count(const LongFile& file);
  void start(StoredBatch& stored);
  void follow(StoredBatch& stored);
  void break_off(std::uint64_t offset);
  void complain(const SharedNames& names, std::uint64_t offset);

  ArchiveInfo& info_;
  DamageLog& log_;
  std::optional<LongFile> open_;
  std::string abandoned_;  // other shards may have written more pieces of it
};

}  // namespace ssmar::format
