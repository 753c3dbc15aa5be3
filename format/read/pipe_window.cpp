#include "format/read/pipe_window.h"

#include <algorithm>

namespace ssmar::format {

void PipeWindow::attach(ScanOptions& options, const std::function<void()>& use) {
  options.take_header = [this](const FileHeader& header) { window_ = header.window; };
  // A block over the limit is refused only if it comes to be needed.
  options.need = [limit = options.limits.block_size](const ScannedBatch& scanned) {
    const bool fit =
        std::ranges::all_of(scanned.batch.block_sizes, [&](std::uint32_t size) { return size <= limit; });
    return fit ? Need::kPayloads : Need::kHeaders;
  };
  options.take = [this, use](ScannedBatch scanned) {
    for (BlockNumber block = scanned.first_block; block < archive_.blocks.end(); ++block) {
      assembler_.hold(block, window_ > 0);
      const std::size_t place = block - scanned.first_block;
      if (place < scanned.blocks.size()) assembler_.offer(block, std::move(scanned.blocks[place].payload));
    }
    scanned.batch = {};
    use();
    move_on();
  };
  options.tick = [this](std::uint64_t /*offset*/) { assembler_.pool().poll(); };
}

void PipeWindow::move_on() {
  BlockTable& blocks = archive_.blocks;
  while (released_ < blocks.end() && blocks.plain_bytes() - blocks[released_].plain_before > window_)
    ++released_;
  assembler_.then([this, pieces = archive_.catalog.pieces(), released = released_] {
    archive_.catalog.note_lost_blocks(archive_.blocks, pieces);
    archive_.catalog.forget_extents(pieces);
    while (archive_.blocks.begin() < released) {
      assembler_.release(archive_.blocks.begin());
      archive_.blocks.forget_first();
    }
  });
}

}  // namespace ssmar::format
