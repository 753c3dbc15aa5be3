#include "format/write/member_packer.h"

#include <algorithm>

namespace ssmar::format {
namespace {

// Twice the longest stretch, so that each is wholly in view at some point.
constexpr std::size_t kChunkBytes = 2 * Stretch::kMaxBytes;

// A larger file may prove to be mostly repeats, so it is tried in a block that has not room for all of it.
constexpr std::size_t kNeverSplitBytes = std::size_t{1} << 20;

bool is_nearly_all(std::uint64_t part, std::uint64_t whole) { return part * 4 >= whole * 3; }

}  // namespace

MemberPacker::MemberPacker(const WriteOptions& options, BatchBuilder& builder, BlockStore& store)
    : options_(options), builder_(builder) {
  if (options.finds_repeats()) finder_.emplace(builder, store);
}

BatchBuilder::RowPlace MemberPacker::add_whole(Member member, ByteView data, Route route,
                                               std::optional<Precedent> precedent) {
  if (const auto place = builder_.add_copy(member, data)) return *place;
  const std::size_t block = options_.block_bytes();
  const std::size_t filled = builder_.bytes_in(route.kind);
  if (filled + data.size() > block &&
      (!finder_ || data.size() <= kNeverSplitBytes || is_nearly_all(filled, block)))
    builder_.cut();
  std::vector<Member> members;
  members.push_back(std::move(member));
  begin(std::move(members), route, block, precedent);
  if (data.size() > kChunkBytes) {
    write(data);
  } else if (!data.empty()) {
    pack(data, false);
  }
  return end();
}

void MemberPacker::begin(std::vector<Member> members, Route route, std::size_t block_limit,
                         std::optional<Precedent> precedent, std::uint64_t offset) {
  builder_.begin(std::move(members), block_limit, offset);
  route_ = route;
  last_kind_ = route.kind;
  precedent_ = precedent;
  packed_ = 0;
}

void MemberPacker::write(ByteView data) {
  if (!finder_ && !route_.mixed && route_.unit() == 1) {
    builder_.add_new(data, route_);
    return;
  }
  while (!data.empty()) {
    if (pending_.size() == kChunkBytes) {
      pending_.erase(pending_.begin(), pending_.begin() + static_cast<std::ptrdiff_t>(pack(pending_, true)));
    }
    const ByteView part = data.first(std::min(data.size(), kChunkBytes - pending_.size()));
    append(pending_, part);
    data = data.subspan(part.size());
  }
}

std::size_t MemberPacker::pack(ByteView data, bool more_follows) {
  const auto add_new = [&](std::size_t offset, std::size_t length) {
    split_by_kind(data.subspan(offset, length), route_, last_kind_,
                  [&](ByteView bytes, Route route) { builder_.add_new(bytes, route); });
  };
  std::size_t done = data.size();
  if (finder_) {
    done = finder_->pack({data, packed_, more_follows, route_.unit(),
                          options_.has_text_codec() && codec::is_text(route_.kind), precedent_, add_new});
  } else {
    add_new(0, done);
  }
  packed_ += done;
  return done;
}

void MemberPacker::pack_rest() {
  if (!pending_.empty()) pack(pending_, false);
  pending_.clear();
}

BatchBuilder::RowPlace MemberPacker::end() {
  pack_rest();
  return builder_.end();
}

void MemberPacker::suspend() {
  pack_rest();
  builder_.suspend();
}

void MemberPacker::abandon() {
  pending_.clear();
  builder_.abandon();
  if (finder_) finder_->forget_abandoned();
}

void MemberPacker::suggest_cut(std::uint64_t planned_bytes) {
  if (!finder_ || is_nearly_all(builder_.new_bytes(), planned_bytes)) builder_.cut();
}

}  // namespace ssmar::format
