#include "format/read/verification.h"

#include "format/base/arithmetic.h"
#include "format/read/pipe_window.h"
#include "format/recovery/rebuild.h"

namespace ssmar::format {
namespace {

class Verification {
 public:
  Verification(Source& source, ScanOptions scanning, const Resources& resources, Shard shard)
      : source_(source),
        seekable_(source.size().has_value()),
        scanning_(std::move(scanning)),
        resources_(resources),
        shard_(shard),
        cache_(seekable_ ? BlockCache::IfFull::kDrop : BlockCache::IfFull::kKeep),
        assembler_(
            {archive_, seekable_ ? &source : nullptr, cache_, scanning_.limits, resources, archive_.log}) {
    scanning_.wants = [this](SectionType /*type*/) { return is_mine(sections_++); };
  }

  void check_stored_bytes() {
    scanning_.need = [this](const ScannedBatch& scanned) {
      return !scanned.batch.block_sizes.empty() && is_mine(sections_++) ? Need::kStoredBytes : Need::kHeaders;
    };
    scanning_.may_stay_locked = true;
    scanning_.tick = tick_by_offset(source_, resources_);
    archive_.scan_from(source_, scanning_);
  }

  void decode() {
    PipeWindow window(archive_, assembler_);
    if (!seekable_) window.attach(scanning_, [this] { decode_what_is_new(); });
    archive_.scan_from(source_, scanning_);
    decode_what_is_new();
    assembler_.pool().drain();
  }

  // They are not encrypted, but they follow from what is.
  void authenticate_recovery_records() {
    const ScanResult& found = archive_.result;
    if (!found.key || !found.header || found.info.recovery_bytes == 0 || !seekable_ || shard_.index != 1 ||
        scanning_.as_of != 0 || archive_.log.count() > 0 ||
        are_records_true(source_, found.header->recovery_percent, found.info.recovery_bytes, resources_))
      return;
    archive_.log.add(found.info.archive_bytes - found.info.recovery_bytes,
                     "the recovery records are not those of the archive");
    archive_.log.note_miswritten();
  }

  Report report() {
    Report report = archive_.report(archive_.log);
    if (report.sound()) return report;
    if (archive_.log.is_miswritten() ||
        (archive_.result.header && archive_.result.header->recovery_percent == 0)) {
      report.repairable = false;
    } else if (seekable_) {
      report.repairable = can_repair(source_, resources_);
    }
    return report;
  }

 private:
  bool is_mine(std::uint64_t number) const { return number % shard_.count + 1 == shard_.index; }

  // A piece goes with the first block that it points into.
  std::optional<BlockNumber> first_block_of(PieceNumber piece) const {
    for (const Extent& extent : archive_.catalog.extents(piece)) {
      if (!extent.is_wrapper()) return extent.block;
    }
    return std::nullopt;
  }

  template <class Visit>
  void for_each_of_mine(const Visit& visit) const {
    for (PieceNumber piece = next_piece_; piece < archive_.catalog.pieces(); ++piece) {
      if (const auto block = first_block_of(piece); block && is_mine(*block)) visit(piece, *block);
    }
  }

  void decode_blocks_before(std::uint64_t end) {
    for (; next_block_ < std::min<std::uint64_t>(end, archive_.blocks.end()); ++next_block_) {
      if (!is_mine(next_block_)) continue;
      assembler_.request(next_block_);
      assembler_.then([this, block = next_block_] { assembler_.release(block); });
    }
  }

  void decode_what_is_new() {
    for (BlockNumber block = next_block_; block < archive_.blocks.end(); ++block) {
      if (is_mine(block)) assembler_.hold(block, true);
    }
    for_each_of_mine([&](PieceNumber piece, BlockNumber /*block*/) {
      scanning_.limits.check_total_size(size_ = saturating_add(size_, archive_.catalog.piece(piece).length));
      assembler_.expect(piece);
    });
    for_each_of_mine([&](PieceNumber piece, BlockNumber block) {
      if (block != Extent::kLost) decode_blocks_before(block);
      assembler_.await(piece, [this, piece] { assembler_.assemble(piece, [](ByteView /*bytes*/) {}); });
    });
    decode_blocks_before(kUnlimited);
    next_piece_ = archive_.catalog.pieces();
  }

  Source& source_;
  bool seekable_;
  ScanOptions scanning_;
  const Resources& resources_;
  Shard shard_;
  ScannedArchive archive_;
  BlockCache cache_;
  Assembler assembler_;
  std::uint64_t sections_ = 0;
  std::uint64_t size_ = 0;
  BlockNumber next_block_ = 0;
  PieceNumber next_piece_ = 0;
};

}  // namespace

Report verify_archive(Source& source, ScanOptions scanning, const Resources& resources,
                      const VerifyOptions& options) {
  if (!options.shard.valid()) throw Error("a shard's number must be from 1 to the number of shards");
  Verification verification(source, std::move(scanning), resources, options.shard);
  options.quick ? verification.check_stored_bytes() : verification.decode();
  verification.authenticate_recovery_records();
  return verification.report();
}

}  // namespace ssmar::format
