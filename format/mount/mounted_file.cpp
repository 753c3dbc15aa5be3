#include "format/mount/mounted_file.h"

#include <algorithm>

#include "format/base/errors.h"
#include "format/wrap/rewrap.h"

namespace ssmar::format {
namespace {

// Blocks have checksums of their own. A piece is held against its own too, where that decodes little more.
constexpr std::uint64_t kAlwaysCheckedBytes = std::uint64_t{1} << 20;
constexpr std::uint64_t kMostCheckedBytes = std::uint64_t{32} << 20;

bool lies_in_one_block(const ExtentRange& extents) {
  std::optional<BlockNumber> only;
  return std::ranges::all_of(extents, [&](const Extent& extent) {
    return extent.is_wrapper() || std::exchange(only, extent.block).value_or(extent.block) == extent.block;
  });
}

}  // namespace

MountedFile::MountedFile(const Catalog& catalog, RecordNumber record, BlockSupply& supply)
    : catalog_(catalog),
      supply_(supply),
      entry_(catalog.entry(record)),
      first_piece_(catalog.first_piece(record)),
      hole_bytes_before_{0},
      is_checked_(catalog.piece_count(first_piece_)) {
  for (const Hole& hole : entry_.holes) hole_bytes_before_.push_back(hole_bytes_before_.back() + hole.length);
  std::uint64_t start = 0;
  std::set<BlockNumber> seen;
  for (PieceNumber piece = first_piece_; piece < first_piece_ + is_checked_.size(); ++piece) {
    const ExtentRange extents = catalog.extents(piece);
    for (std::uint32_t place = 0; place < extents.size(); place = extents.place_after(place)) {
      runs_.push_back({start, piece, place});
      start += extents[place].size();
    }
    for (const Extent& extent : extents) {
      if (!extent.is_wrapper() && seen.insert(extent.block).second) blocks_.push_back(extent.block);
    }
  }
  require(start == data_size(entry_), "a file's pieces do not add up to its size");
}

std::size_t MountedFile::first_hole_ending_after(std::uint64_t offset) const {
  const auto found = std::ranges::partition_point(
      entry_.holes, [&](const Hole& hole) { return hole.offset + hole.length <= offset; });
  return static_cast<std::size_t>(found - entry_.holes.begin());
}

std::optional<std::uint64_t> MountedFile::next_data(std::uint64_t offset) const {
  for (std::size_t i = first_hole_ending_after(offset);
       i < entry_.holes.size() && entry_.holes[i].offset <= offset; ++i)
    offset = entry_.holes[i].offset + entry_.holes[i].length;
  return offset < entry_.size ? std::optional(offset) : std::nullopt;
}

std::optional<std::uint64_t> MountedFile::next_hole(std::uint64_t offset) const {
  if (offset >= entry_.size) return std::nullopt;
  const std::size_t i = first_hole_ending_after(offset);
  return i < entry_.holes.size() ? std::max(offset, entry_.holes[i].offset) : entry_.size;
}

Bytes MountedFile::read(std::uint64_t offset, std::size_t length) {
  Bytes out;
  if (offset >= entry_.size) return out;
  const std::uint64_t end = offset + std::min<std::uint64_t>(length, entry_.size - offset);
  out.reserve(end - offset);
  for (std::uint64_t at = offset; at < end; at = offset + out.size()) {
    const std::size_t i = first_hole_ending_after(at);
    const Hole hole = i < entry_.holes.size() ? entry_.holes[i] : Hole{end, 0};
    if (hole.offset <= at) {
      out.resize(std::min(end, hole.offset + hole.length) - offset);
    } else {
      read_data(at - hole_bytes_before_[i], std::min(end, hole.offset) - at, out);
    }
  }
  return out;
}

void MountedFile::read_data(std::uint64_t offset, std::size_t length, Bytes& out) {
  for (auto run = std::ranges::upper_bound(runs_, offset, {}, &Run::start) - 1; length > 0; ++run) {
    check_if_cheap(run->piece);
    const std::uint64_t within = offset - run->start;
    const std::size_t step =
        std::min<std::uint64_t>(length, catalog_.extents(run->piece)[run->place].size() - within);
    read_run(run->piece, run->place, within, step, out);
    offset += step;
    length -= step;
  }
}

void MountedFile::check_if_cheap(PieceNumber piece) {
  std::atomic<bool>& is_checked = is_checked_[piece - first_piece_];
  if (is_checked) return;
  const Piece& facts = catalog_.piece(piece);
  const ExtentRange extents = catalog_.extents(piece);
  if (facts.length <= kAlwaysCheckedBytes ||
      (facts.length <= kMostCheckedBytes && lies_in_one_block(extents))) {
    RunningChecksum sum;
    Bytes part;
    for (std::uint32_t place = 0; place < extents.size(); place = extents.place_after(place)) {
      for (std::uint64_t done = 0; done < extents[place].size(); done += part.size()) {
        part.clear();
        read_run(piece, place, done, std::min(kAlwaysCheckedBytes, extents[place].size() - done), part);
        sum.add(part);
      }
    }
    require(sum.value() == facts.checksum, "a file does not match its checksum");
  }
  is_checked = true;
}

void MountedFile::read_run(PieceNumber piece, std::uint32_t place, std::uint64_t offset, std::size_t length,
                           Bytes& out) {
  const ExtentRange extents = catalog_.extents(piece);
  const Extent& extent = extents[place];
  if (!extent.is_wrapper()) return read_extent(extent, offset, length, out);
  const std::uint32_t number = catalog_.piece(piece).first_extent + place;
  if (supply_.read_wrapper(number, offset, length, out)) return;
  Bytes inside;
  for (const Extent& part : extents.wrapped_by(place)) read_extent(part, 0, part.size(), inside);
  codec::deflate::Matcher matcher;
  Bytes wrapped = rewrap(inside, extent.length, matcher);
  append(out, ByteView(wrapped).subspan(offset, length));
  supply_.keep_wrapper(number, std::move(wrapped));
}

// One period is fetched, and the rest copied from it.
void MountedFile::read_extent(const Extent& extent, std::uint64_t offset, std::size_t length, Bytes& out) {
  const std::size_t start = out.size();
  const std::size_t period = std::min<std::size_t>(length, extent.length);
  for (std::size_t phase = offset % extent.length; out.size() < start + period; phase = 0) {
    supply_.read(extent.block, extent.offset + phase,
                 std::min(start + period - out.size(), extent.length - phase), blocks_, out);
  }
  out.resize(start + length);
  for (std::size_t i = start + period; i < out.size(); ++i) out[i] = out[i - period];
}

}  // namespace ssmar::format
