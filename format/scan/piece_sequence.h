// Follows long files from piece to piece, and counts the members of an archive.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/scan/damage_log.h"
#include "format/scan/scanned_batch.h"

namespace ssmar::format {

class PieceSequence {
 public:
  PieceSequence(ArchiveInfo& info, DamageLog& log) : info_(info), log_(log) {}

  void add(ScannedBatch& scanned);  // sets `in_sequence`
  void finish(std::uint64_t offset);

 private:
  struct OpenFile {
    std::vector<std::string> names;
    std::uint64_t copies = 0;
    std::uint64_t size = 0;
    std::uint64_t data_size = 0;
    std::uint64_t next_offset = 0;
  };

  void add_item(const Item& item, ScannedBatch& scanned);
  void count(const Member& member);
  void count(const OpenFile& file);
  void follow(const Item& item, ScannedBatch& scanned);
  void break_off(std::uint64_t offset);
  void complain(const std::vector<std::string>& names, std::uint64_t offset);

  ArchiveInfo& info_;
  DamageLog& log_;
  std::optional<OpenFile> open_;
  std::string abandoned_;  // other shards may have written more pieces of it
};

}  // namespace ssmar::format
