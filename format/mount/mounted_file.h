// One file of an archive, read at any offset.
#pragma once

#include "format/mount/block_supply.h"

namespace ssmar::format {

// Safe to use from many threads. Opening decodes nothing.
class MountedFile {
 public:
  MountedFile(const Catalog& catalog, RecordNumber record, BlockSupply& supply);

  Bytes read(std::uint64_t offset, std::size_t length);  // short only at the end; throws DamagedArchive

  // As SEEK_DATA and SEEK_HOLE: none at or past the end, or if no data follows.
  std::optional<std::uint64_t> next_data(std::uint64_t offset) const;
  std::optional<std::uint64_t> next_hole(std::uint64_t offset) const;

 private:
  // An extent that lies in no wrapper.
  struct Run {
    std::uint64_t start;  // in the file's data
    PieceNumber piece;
    std::uint32_t place;  // among the piece's extents
  };

  std::size_t first_hole_ending_after(std::uint64_t offset) const;
  void read_data(std::uint64_t offset, std::size_t length, Bytes& out);
  void check_if_cheap(PieceNumber piece);
  void read_run(PieceNumber piece, std::uint32_t place, std::uint64_t offset, std::size_t length, Bytes& out);
  void read_extent(const Extent& extent, std::uint64_t offset, std::size_t length, Bytes& out);

  const Catalog& catalog_;
  BlockSupply& supply_;
  Entry entry_;
  PieceNumber first_piece_;
  std::vector<std::uint64_t> hole_bytes_before_;  // each hole, and the end
  std::vector<Run> runs_;
  std::vector<BlockNumber> blocks_;
  std::vector<std::atomic<bool>> is_checked_;  // of each piece
};

}  // namespace ssmar::format
