#include "format/write/batch_builder.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace ssmar::format {
namespace {

// Of all kinds together, in blocks. More would let each kind's block fill further, at the cost of memory.
constexpr std::size_t kMostOpenBlocks = 2;

}  // namespace

void BatchBuilder::begin(std::vector<Member> members, std::size_t block_limit, std::uint64_t offset) {
  if (is_full()) flush();
  members_ = std::move(members);
  block_limit_ = block_limit;
  piece_ = {};
  piece_.offset = offset;
  piece_position_ = stream_.end();
  joinable_from_ = 0;
  piece_checksum_.reset();
  file_checksum_.reset();
}

std::size_t BatchBuilder::bytes_in(codec::Content kind) const {
  const auto& block = filling_.at(static_cast<std::size_t>(kind));
  return block && !cut_due_ ? store_.open_blocks()[*block].size() : 0;
}

void BatchBuilder::make_room(std::uint64_t bytes) {
  if (wrapper_) return;
  if (std::max(data_bytes_, taken_bytes_) + bytes > kMaxBatchBytes || extent_weight_ >= kFullExtentsWeight)
    flush();
}

void BatchBuilder::add_new(ByteView bytes, Route route) {
  std::vector<Bytes>& blocks = store_.open_blocks();
  std::optional<std::size_t>& block = filling_.at(static_cast<std::size_t>(route.kind));
  const std::size_t unit = route.unit();
  while (!bytes.empty()) {
    const bool is_block_full = bytes_in(route.kind) + std::min(unit, bytes.size()) > block_limit_;
    if (!wrapper_ && (is_block_full || new_bytes_ >= kMostOpenBlocks * options_.block_bytes())) flush();
    if (is_block_full) block.reset();
    const std::size_t room = block_limit_ - bytes_in(route.kind);
    const ByteView part = bytes.first(bytes.size() <= room ? bytes.size() : room / unit * unit);
    make_room(part.size());
    if (!block) {
      block = blocks.size();
      blocks.emplace_back();
      routes_.push_back({route.kind});
      extent_weight_ += kBlockWeight;
    }
    Bytes& plain = blocks[*block];
    routes_[*block].judge_again = routes_[*block].judge_again || route.judge_again;
    add_extent({store_.table().end() + static_cast<BlockNumber>(*block),
                static_cast<std::uint32_t>(plain.size()), static_cast<std::uint32_t>(part.size())},
               true);
    if (plain.size() + part.size() > plain.capacity())
      plain.reserve(std::min(block_limit_, 4 * (plain.size() + part.size())));
    append(plain, part);
    new_bytes_ += part.size();
    count_taken(part);
    bytes = bytes.subspan(part.size());
  }
}

void BatchBuilder::add_repeat(ByteView bytes, const std::vector<Extent>& extents) {
  make_room(bytes.size());
  for (const Extent& extent : extents) {
    add_extent(extent, false);
    store_.note_use(extent.block);
  }
  count_taken(bytes);
}

void BatchBuilder::begin_wrapper(ByteView wrapped, std::size_t inside_bytes) {
  if (new_bytes_ > 0 && new_bytes_ + inside_bytes > kMostOpenBlocks * options_.block_bytes()) flush();
  make_room(std::max(wrapped.size(), inside_bytes));
  wrapper_ = piece_.extents.size();
  piece_.extents.push_back(Extent::wrapper(static_cast<std::uint32_t>(wrapped.size()), 0));
  extent_weight_ += kExtentWeight;
  count_data(wrapped);
}

void BatchBuilder::end_wrapper() {
  const std::size_t place = std::exchange(wrapper_, std::nullopt).value_or(0);
  Extent& wrapper = piece_.extents[place];
  joinable_from_ = piece_.extents.size();
  wrapper = Extent::wrapper(wrapper.length, static_cast<std::uint32_t>(joinable_from_ - place - 1));
}

void BatchBuilder::add_extent(const Extent& extent, bool is_new) {
  const std::size_t before = piece_.extents.size();
  if (std::exchange(last_was_new_, is_new) != is_new) joinable_from_ = before;
  append_joining(piece_.extents, extent, joinable_from_);
  // A repeat may also need a reference to its block.
  if (piece_.extents.size() > before) extent_weight_ += is_new ? kExtentWeight : 2 * kExtentWeight;
  if (options_.finds_repeats()) stream_.append(extent);
}

void BatchBuilder::count_taken(ByteView bytes) {
  taken_bytes_ += bytes.size();
  if (!wrapper_) count_data(bytes);
}

void BatchBuilder::count_data(ByteView bytes) {
  progress_ += pace_ * static_cast<double>(bytes.size());
  piece_.length += bytes.size();
  data_bytes_ += bytes.size();
  piece_checksum_.add(bytes);
  file_checksum_.add(bytes);
}

void BatchBuilder::close_piece(bool last) {
  const bool first = piece_.offset == 0;
  const std::uint64_t end = piece_.offset + piece_.length;
  for (Member& member : members_) {
    if (last && member.entry.size == kUnknownSize) member.entry.size = end;
    if (last) log_.count(member);
  }
  piece_.role = first ? (last ? Role::kWhole : Role::kFirst) : (last ? Role::kLast : Role::kMiddle);
  piece_.members = first ? members_ : Item::continuing(piece_.role, members_.front().entry.name).members;
  piece_.checksum = piece_checksum_.value();
  if (piece_.role == Role::kLast) piece_.file_checksum = file_checksum_.value();
  if (piece_.role == Role::kWhole && piece_.length > 0)
    originals_.try_emplace(piece_.checksum, batch_.items.size());
  for (const Member& member : piece_.members) row_weight_ += weight_of(member);
  batch_.items.push_back(std::exchange(piece_, {}));
  piece_.offset = end;
  piece_position_ = stream_.end();
  joinable_from_ = 0;
  piece_checksum_.reset();
}

BatchBuilder::RowPlace BatchBuilder::end() {
  close_piece(true);
  const bool has_rows = batch_.items.back().role == Role::kWhole;
  return {has_rows ? epoch_ : 0, batch_.items.size() - 1, 0};
}

void BatchBuilder::suspend() {
  close_piece(false);
  cut();
}

void BatchBuilder::abandon() {
  const bool announced = piece_.offset > 0 || options_.shard;
  drop_piece();
  if (!announced) return;
  flush();
  batch_.items.push_back(Item::continuing(Role::kAbandoned, members_.front().entry.name));
  cut();
}

// Its new bytes are the last in their blocks, and the blocks that it opened are the last ones.
void BatchBuilder::drop_piece() {
  std::vector<Bytes>& blocks = store_.open_blocks();
  std::vector<std::uint64_t> sizes(blocks.size());
  for (const Item& item : batch_.items) {
    for (const Extent& extent : item.extents) {
      const BlockNumber own = extent.block - store_.table().end();
      if (!extent.is_wrapper() && extent.block >= store_.table().end())
        sizes[own] = std::max(sizes[own], extent.end());
    }
  }
  filling_.fill({});
  new_bytes_ = 0;
  std::erase(sizes, 0);
  blocks.resize(sizes.size());
  routes_.resize(sizes.size());
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    blocks[i].resize(sizes[i]);
    filling_.at(static_cast<std::size_t>(routes_[i].kind)) = i;
    new_bytes_ += sizes[i];
  }
  data_bytes_ -= piece_.length;
  piece_ = {};
  stream_.truncate(piece_position_);
  std::erase_if(stretches_,
                [&](const Stretch& stretch) { return stretch.position + stretch.length > piece_position_; });
}

bool BatchBuilder::is_copy(std::size_t item, const Entry& entry, ByteView content) {
  const Item& original = batch_.items[item];
  const Entry& first = original.members.front().entry;
  if (first.size != entry.size || first.holes != entry.holes) return false;
  if (std::ranges::any_of(original.extents, &Extent::is_wrapper)) {
    const auto digest = digests_.find(item);
    return digest != digests_.end() && digest->second == digest_of(content);
  }
  constexpr std::uint32_t kStepBytes = std::uint32_t{1} << 20;
  Bytes stored;
  for (const Extent& extent : original.extents) {
    if (!store_.is_readable(extent.block)) return false;
    for (std::uint64_t done = 0; done < extent.size(); done += stored.size()) {
      const auto phase = static_cast<std::uint32_t>(done % extent.length);
      stored.clear();
      store_.read({extent.block, extent.offset + phase, std::min(kStepBytes, extent.length - phase)}, stored);
      if (!as_text(content).starts_with(as_text(stored))) return false;
      content = content.subspan(stored.size());
    }
  }
  return true;
}

std::optional<BatchBuilder::RowPlace> BatchBuilder::add_copy(Member& member, ByteView content) {
  if (content.empty() || is_full()) return std::nullopt;
  const auto original = originals_.find(checksum(content));
  if (original == originals_.end() || !is_copy(original->second, member.entry, content)) return std::nullopt;
  row_weight_ += weight_of(member);
  log_.count(member);
  std::vector<Member>& members = batch_.items[original->second].members;
  members.push_back(std::move(member));
  return RowPlace{epoch_, original->second, members.size() - 1};
}

void BatchBuilder::note_content(ByteView content) {
  const Item& item = batch_.items.back();
  if (item.role == Role::kWhole && std::ranges::any_of(item.extents, &Extent::is_wrapper))
    digests_[batch_.items.size() - 1] = digest_of(content);
}

bool BatchBuilder::add_link(RowPlace place, const std::string& name) {
  if (place.epoch != epoch_) return false;
  Member& member = batch_.items[place.item].members[place.member];
  const std::uint64_t weight = weight_of_link(member.entry, name);
  if (row_weight_ + weight > kFullBatchWeight || member.entry.type == EntryType::kHardLink) return false;
  row_weight_ += weight;
  member.links.push_back(name);
  return true;
}

void BatchBuilder::keep_order() {
  ++epoch_;
  if (!originals_.empty()) originals_ = {};
  if (!digests_.empty()) digests_ = {};
}

void BatchBuilder::number_blocks_within_batch() {
  const BlockTable& table = store_.table();
  const auto own_blocks = static_cast<BlockNumber>(store_.open_blocks().size());
  for (const Bytes& plain : store_.open_blocks()) {
    batch_.block_sizes.push_back(static_cast<std::uint32_t>(plain.size()));
    log_.note_block_size(plain.size());
  }
  std::map<BlockNumber, BlockNumber> earlier;
  for (Item& item : batch_.items) {
    for (Extent& extent : item.extents) {
      if (extent.is_wrapper()) continue;
      if (extent.block >= table.end()) {
        extent.block -= table.end();
        continue;
      }
      const auto [known, is_new] =
          earlier.try_emplace(extent.block, own_blocks + static_cast<BlockNumber>(earlier.size()));
      if (is_new) batch_.earlier.push_back({table.end() - extent.block, table[extent.block].tag()});
      extent.block = known->second;
    }
  }
  if (!earlier.empty())
    output_.widen_window(table.plain_bytes() - table[earlier.begin()->first].plain_before);
}

void BatchBuilder::flush(bool last_of_archive) {
  cut_due_ = false;
  if (piece_.length > 0) close_piece(false);
  if (batch_.items.empty()) return;
  const bool may_be_repeated = options_.finds_repeats() && !last_of_archive;
  if (may_be_repeated && output_.storage() == nullptr) output_.widen_window(kWarmBytes);
  number_blocks_within_batch();
  const double progress = std::max(0.0, std::round(progress_));
  progress_ -= progress;
  SealedBatch sealed{EntrySectionDraft(std::exchange(batch_, {})),
                     store_.table().end(),
                     store_.seal_open_blocks(may_be_repeated),
                     std::exchange(routes_, {}),
                     std::exchange(data_bytes_, 0),
                     static_cast<std::uint64_t>(progress),
                     std::exchange(stretches_, {}),
                     stream_.end()};
  filling_.fill({});
  row_weight_ = extent_weight_ = taken_bytes_ = new_bytes_ = 0;
  keep_order();
  encoder_.submit(std::move(sealed));
}

}  // namespace ssmar::format
