#include "format/write/block_store.h"

#include <memory>

#include "format/base/checksum.h"

namespace ssmar::format {

std::vector<Bytes> BlockStore::seal_open_blocks(bool keep_warm) {
  for (const Bytes& plain : open_) {
    const codec::BlockHeader header{.plain_size = static_cast<std::uint32_t>(plain.size()),
                                    .plain_checksum = keep_warm ? checksum(plain) : 0};
    const BlockNumber block =
        table_.add({.section = {}, .header = header, .state = BlockPlace::State::kSound});
    if (keep_warm) add_warm(block, plain);
  }
  while (output_.storage() == nullptr && table_.begin() < table_.end() && !warm_.contains(table_.begin())) {
    table_.forget_first();
  }
  return std::exchange(open_, {});
}

void BlockStore::note_written(BlockNumber block, const SectionHeader& section,
                              const codec::BlockHeader& header) {
  if (!table_.contains(block)) return;
  table_[block].offset = section.position;
  table_[block].section = section;
  table_[block].header = header;
}

void BlockStore::add_warm(BlockNumber block, Bytes plain) {
  warm_bytes_ += plain.size();
  while (warm_bytes_ > kWarmBytes) cool_oldest();
  warm_[block] = by_use_.insert(by_use_.end(), block);
  cache_.put(block, std::move(plain), pool_, other_memory_);
}

void BlockStore::cool_oldest() {
  const BlockNumber block = by_use_.front();
  by_use_.pop_front();
  warm_.erase(block);
  warm_bytes_ -= table_[block].header.plain_size;
  cache_.erase(block);
}

bool BlockStore::is_readable(BlockNumber block) const {
  if (block >= table_.end()) return block - table_.end() < open_.size();
  if (!warm_.contains(block)) return false;
  if (output_.storage() != nullptr) return true;
  // The open blocks may be sealed before the repeat is placed.
  std::uint64_t end = table_.plain_bytes();
  for (const Bytes& plain : open_) end += plain.size();
  return end - table_[block].plain_before <= kWarmBytes;
}

void BlockStore::read(const Extent& extent, Bytes& out) {
  if (extent.block < table_.end() && cache_.size_of(extent.block) == 0) {  // there was no room to keep it
    const std::optional<Bytes> stored = load(extent.block);
    if (!stored) throw Error("the archive changed while it was written");
    cache_.put(extent.block,
               codec::decode_block(*stored, {1, [this](std::size_t /*done*/) { pool_.report(); }}), pool_,
               other_memory_);
  }
  for (std::uint32_t i = 0; i < extent.times; ++i) {
    if (extent.block >= table_.end()) {
      append(out, ByteView(open_[extent.block - table_.end()]).subspan(extent.offset, extent.length));
    } else {
      cache_.read(extent.block, extent.offset, extent.length, [&](ByteView bytes) { append(out, bytes); });
    }
  }
}

// In a pipe's window, a block ages however often it is used.
void BlockStore::note_use(BlockNumber block) {
  const auto found = warm_.find(block);
  if (found != warm_.end() && output_.storage() != nullptr)
    by_use_.splice(by_use_.end(), by_use_, found->second);
}

const codec::BlockHeader& BlockStore::header_of(BlockNumber block) {
  if (table_[block].offset == 0) pool_.drain();
  return table_[block].header;
}

std::optional<Bytes> BlockStore::load(BlockNumber block) {
  header_of(block);
  StorageSource archive(*output_.storage());
  return table_.load(block, archive, damage_);
}

bool BlockStore::is_sound(BlockNumber block) {
  if (is_readable(block)) return true;
  if (output_.storage() == nullptr || table_.is_lost(block)) return false;
  pool_.report();
  return table_[block].state == BlockPlace::State::kSound || load(block).has_value();
}

bool BlockStore::can_decode(const codec::BlockHeader& header) const {
  return header.plain_size <= limits_.block_size && header.decode_memory() <= limits_.model_memory;
}

void BlockStore::warm(std::span<const BlockNumber> blocks) {
  bool submitted = false;
  for (const BlockNumber block : blocks) {
    std::optional<Bytes> stored =
        is_readable(block) || !can_decode(header_of(block)) ? std::nullopt : load(block);
    if (!stored) continue;
    const auto bytes = std::make_shared<std::optional<Bytes>>(std::move(stored));
    const auto decode = [bytes](const codec::Execution& execution) {
      try {
        *bytes = codec::decode_block(**bytes, {1, [&](std::size_t /*done*/) { execution.progress(0); }});
      } catch (const DamagedArchive&) {
        bytes->reset();
      }
    };
    const auto keep = [this, bytes, block] {
      if (!*bytes) table_.blame(block, "it does not decode", damage_);
      if (*bytes && !warm_.contains(block)) add_warm(block, std::move(**bytes));
    };
    pool_.submit({table_[block].header.decode_memory(), false, decode, keep});
    submitted = true;
  }
  if (submitted) pool_.drain();
}

}  // namespace ssmar::format
