#include "format/write/solid_batch.h"

#include <algorithm>
#include <utility>

#include "format/base/checksum.h"

namespace ssmar::format {

bool SolidBatch::is_copy(const Original& original, const Entry& entry, ByteView content) const {
  const Entry& first = batch_.items[original.item].members.front().entry;
  return first.size == entry.size && first.holes == entry.holes &&
         as_text(plain_).substr(original.offset, content.size()) == as_text(content);
}

std::optional<SolidBatch::Place> SolidBatch::add(Member& member, ByteView content, Nature nature) {
  if (weight_ >= kFullBatchWeight) return std::nullopt;
  const std::uint64_t sum = checksum(content);
  const auto original = originals_.find(sum);
  std::size_t item = batch_.items.size();
  if (original != originals_.end() && is_copy(original->second, member.entry, content)) {
    item = original->second.item;
  } else {
    if (plain_.size() + content.size() > encoder_.block_size()) return std::nullopt;
    if (!content.empty()) {
      originals_.try_emplace(sum, Original{item, plain_.size()});
      nature_ = {nature.kind, nature.mixed || nature_.mixed};
    }
    batch_.items.emplace_back().length = content.size();
    append(plain_, content);
  }
  weight_ += weight_of(member);
  encoder_.count(member);
  std::vector<Member>& members = batch_.items[item].members;
  members.push_back(std::move(member));
  return Place{item, members.size() - 1};
}

bool SolidBatch::add_link(Place place, const std::string& name) {
  Member& member = batch_.items[place.item].members[place.member];
  const std::uint64_t weight = weight_of_link(member.entry, name);
  if (weight_ + weight > kFullBatchWeight || member.entry.type == EntryType::kHardLink) return false;
  weight_ += weight;
  member.links.push_back(name);
  return true;
}

void SolidBatch::flush() {
  if (empty()) return;
  weight_ = 0;
  originals_.clear();
  encoder_.submit(std::exchange(batch_, {}), std::exchange(plain_, {}), std::exchange(nature_, {}));
}

}  // namespace ssmar::format
