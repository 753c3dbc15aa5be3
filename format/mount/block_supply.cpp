#include "format/mount/block_supply.h"

#include <algorithm>

#include "format/base/errors.h"

namespace ssmar::format {
namespace {

constexpr std::uint64_t kMostKeptBytes = std::uint64_t{4} << 30;  // nearly all in the temporary file
constexpr BlockNumber kBlocksLookedAhead = 64;

BlockCache::Key wrapper_key(std::uint32_t number) { return BlockCache::Key{1} << 32 | number; }

}  // namespace

BlockSupply::BlockSupply(const Assembler::Setup& setup, std::span<const RecordNumber> members)
    : setup_(setup),
      blocks_(setup.archive.blocks),
      threads_(std::max(1U, setup.resources.threads)),
      is_used_(blocks_.end()),
      was_asked_for_(blocks_.end()) {
  const Catalog& catalog = setup.archive.catalog;
  std::vector<bool> is_seen(catalog.pieces());
  for (const RecordNumber record : members) {
    const PieceNumber first = catalog.first_piece(record);
    for (PieceNumber piece = first; piece < first + catalog.piece_count(first) && !is_seen[piece]; ++piece) {
      is_seen[piece] = true;
      for (const Extent& extent : catalog.extents(piece)) {
        if (!blocks_.is_lost(extent.block)) is_used_[extent.block] = true;
      }
    }
  }
  OrderedPool budget(setup.resources);
  for (BlockNumber block = 0; block < blocks_.end(); ++block) {
    if (!is_used_[block]) continue;
    setup.limits.check_block_size(blocks_[block].header.plain_size);
    setup.limits.check_model_memory(blocks_[block].header.decode_memory());
    budget.check_fits(blocks_[block].header.decode_memory());
  }
  spare_memory_ = budget.spare_memory();
}

BlockSupply::~BlockSupply() {
  {
    const Lock lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

bool BlockSupply::is_at_hand(BlockNumber block) const {
  return setup_.cache.size_of(block) > 0 || decoding_.contains(block);
}

bool BlockSupply::has_room_for(BlockNumber block) const {
  std::uint64_t memory =
      setup_.resources.program_memory + setup_.cache.memory() + blocks_[block].header.decode_memory();
  for (const BlockNumber other : decoding_) memory += blocks_[other].header.decode_memory();
  return decoding_.empty() || (decoding_.size() < threads_ && memory <= setup_.resources.memory);
}

// The reader decodes by itself what nobody else is decoding, so it gets its bytes however small the cache is.
void BlockSupply::read(BlockNumber block, std::size_t offset, std::size_t length,
                       std::span<const BlockNumber> neighbours, Bytes& out) {
  Lock lock(mutex_);
  if (!blocks_.is_lost(block) && (!was_asked_for_[block] || !is_at_hand(block))) {
    was_asked_for_[block] = true;
    plan_ahead(block, neighbours);
  }
  while (setup_.cache.size_of(block) == 0) {
    if (blocks_.is_lost(block))
      throw DamagedArchive(blocks_.contains(block) ? name_of_block(block) + " is damaged"
                                                   : "a block is lost");
    if (!decoding_.contains(block) && has_room_for(block)) {
      decode(block, lock);
      continue;
    }
    const std::size_t needs_room = decoding_.contains(block) ? 0 : 1;
    waiting_readers_ += needs_room;
    changed_.wait(lock);
    waiting_readers_ -= needs_room;
    if (needs_room > 0 && waiting_readers_ == 0 && is_at_hand(block)) changed_.notify_all();
  }
  setup_.cache.read(block, offset, length, [&](ByteView bytes) { append(out, bytes); });
}

void BlockSupply::decode(BlockNumber block, Lock& lock) {
  const std::optional<Bytes> stored = blocks_.load(block, *setup_.file, setup_.log);
  if (!stored) return;
  decoding_.insert(block);
  ++decodings_;
  changed_.notify_all();
  lock.unlock();
  Bytes plain;
  std::exception_ptr failure;
  try {
    plain = codec::decode_block(*stored, {1, [this](std::size_t /*done*/) {
                                            if (stopping_) throw Error("the archive is being closed");
                                            setup_.resources.report({});
                                          }});
  } catch (const DamagedArchive&) {
    plain.clear();
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  lock.lock();
  decoding_.erase(block);
  changed_.notify_all();
  if (failure) std::rethrow_exception(failure);
  if (plain.size() == blocks_[block].header.plain_size && !plain.empty()) {
    keep(block, std::move(plain));
  } else {
    blocks_.blame(block, "it does not decode", setup_.log);
  }
}

void BlockSupply::keep(BlockCache::Key key, Bytes bytes) {
  for (kept_bytes_ += bytes.size(); kept_bytes_ > kMostKeptBytes; kept_.pop_front()) {
    setup_.cache.erase(kept_.front().first);
    kept_bytes_ -= kept_.front().second;
  }
  kept_.emplace_back(key, bytes.size());
  setup_.cache.put(key, std::move(bytes), spare_memory_);
}

bool BlockSupply::read_wrapper(std::uint32_t number, std::size_t offset, std::size_t length, Bytes& out) {
  const Lock lock(mutex_);
  if (setup_.cache.size_of(wrapper_key(number)) == 0) return false;
  setup_.cache.read(wrapper_key(number), offset, length, [&](ByteView bytes) { append(out, bytes); });
  return true;
}

void BlockSupply::keep_wrapper(std::uint32_t number, Bytes bytes) {
  const Lock lock(mutex_);
  keep(wrapper_key(number), std::move(bytes));
}

// The file's next blocks come first. Then the archive's, since a walk by name soon needs those of every kind.
void BlockSupply::plan_ahead(BlockNumber block, std::span<const BlockNumber> neighbours) {
  std::vector<BlockNumber> window;
  const auto consider = [&](BlockNumber next) {
    if (window.size() + 1 < threads_ && next != block && !blocks_.is_lost(next) && is_used_[next] &&
        !(was_asked_for_[next] && is_at_hand(next)) && std::ranges::find(window, next) == window.end())
      window.push_back(next);
  };
  std::for_each(std::ranges::find(neighbours, block), neighbours.end(), consider);
  for (std::uint64_t step = 1; step <= kBlocksLookedAhead; ++step)
    consider(static_cast<BlockNumber>((block + step) % blocks_.end()));
  ahead_.assign(window.begin(), window.end());
  try {
    while (!window.empty() && workers_.size() <= window.size())
      workers_.emplace_back([this] { read_ahead(); });
  } catch (const std::system_error&) {  // reading works without them
  }
  changed_.notify_all();
}

// One thread stays free for what a reader asks for.
bool BlockSupply::can_read_ahead() const {
  const auto guesses =
      std::ranges::count_if(decoding_, [&](BlockNumber block) { return !was_asked_for_[block]; });
  return !ahead_.empty() && waiting_readers_ == 0 && static_cast<std::size_t>(guesses) + 1 < threads_ &&
         has_room_for(ahead_.front());
}

void BlockSupply::read_ahead() {
  Lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return stopping_ || can_read_ahead(); });
    if (stopping_) return;
    const BlockNumber block = ahead_.front();
    ahead_.pop_front();
    if (is_at_hand(block)) continue;
    was_asked_for_[block] = false;
    try {
      decode(block, lock);
    } catch (const std::exception&) {  // whoever needs the block tries again, and is told
    }
  }
}

}  // namespace ssmar::format
