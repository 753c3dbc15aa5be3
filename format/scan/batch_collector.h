// An entry section and the blocks after it -> a batch, which goes to the scan's caller.
#pragma once

#include "format/scan/block_resolver.h"
#include "format/scan/piece_sequence.h"
#include "format/scan/scan.h"
#include "format/scan/section_loader.h"

namespace ssmar::format {

class BatchCollector {
 public:
  BatchCollector(SectionLoader& section, const ScanOptions& options, BlockTable& blocks, DamageLog& log,
                 ScanResult& result)
      : section_(section),
        options_(options),
        blocks_(blocks),
        log_(log),
        result_(result),
        pieces_(result.info, log),
        resolver_(blocks, log) {}

  void read_entries(const SectionHeader& header);
  void read_block(const SectionHeader& header);

  bool awaits_block() const { return pending_.has_value(); }
  void close_batch();
  void lose_track();  // until the next good entry section, blocks belong to nobody
  void finish(std::uint64_t offset) { pieces_.finish(offset); }

 private:
  void open_batch(ScannedBatch scanned);

  SectionLoader& section_;
  const ScanOptions& options_;
  BlockTable& blocks_;
  DamageLog& log_;
  ScanResult& result_;
  PieceSequence pieces_;
  BlockResolver resolver_;

  bool astray_ = false;
  std::uint64_t names_ = 0;
  std::optional<ScannedBatch> pending_;  // until its blocks have come
  Need need_ = Need::kHeaders;
};

}  // namespace ssmar::format
