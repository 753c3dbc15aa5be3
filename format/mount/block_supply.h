// Plain bytes of blocks, for many threads that read in any order. Each block is decoded whole, and kept.
#pragma once

#include <set>

#include "format/read/assembler.h"

namespace ssmar::format {

// The archive's source and the hook for progress are called on any thread, the source on one at a time.
class BlockSupply final : public Pinned {
 public:
  // Throws LimitExceeded if a block that the members need is beyond the limits.
  BlockSupply(const Assembler::Setup& setup, std::span<const RecordNumber> members);
  ~BlockSupply() override;

  // Appends to `out`. `neighbours` are the blocks of the same file in order, from which reading ahead starts.
  // Throws DamagedArchive.
  void read(BlockNumber block, std::size_t offset, std::size_t length,
            std::span<const BlockNumber> neighbours, Bytes& out);

  // The same cache keeps rebuilt wrappers, by a number of the caller's.
  bool read_wrapper(std::uint32_t number, std::size_t offset, std::size_t length, Bytes& out);
  void keep_wrapper(std::uint32_t number, Bytes bytes);

  std::uint64_t decodings() const { return decodings_; }

 private:
  using Lock = std::unique_lock<std::mutex>;

  bool is_at_hand(BlockNumber block) const;
  bool has_room_for(BlockNumber block) const;
  void decode(BlockNumber block, Lock& lock);
  void keep(BlockCache::Key key, Bytes bytes);
  void plan_ahead(BlockNumber block, std::span<const BlockNumber> neighbours);
  bool can_read_ahead() const;
  void read_ahead();

  Assembler::Setup setup_;
  BlockTable& blocks_;
  std::size_t threads_;
  std::uint64_t spare_memory_ = 0;  // beside the most demanding block
  std::vector<bool> is_used_;       // by a member
  std::atomic<std::uint64_t> decodings_ = 0;
  std::atomic<bool> stopping_ = false;

  std::mutex mutex_;  // for all below, the table, the cache and the source
  std::condition_variable changed_;
  std::vector<bool> was_asked_for_;
  std::set<BlockNumber> decoding_;
  std::size_t waiting_readers_ = 0;
  std::deque<BlockNumber> ahead_;
  std::deque<std::pair<BlockCache::Key, std::size_t>> kept_;  // with their sizes, the oldest first
  std::uint64_t kept_bytes_ = 0;
  std::vector<std::thread> workers_;
};

}  // namespace ssmar::format
