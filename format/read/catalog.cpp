#include "format/read/catalog.h"

#include <algorithm>
#include <utility>

namespace ssmar::format {

void Catalog::add(StoredBatch stored) {
  if (stored.batch.role != Role::kWhole) {
    add_piece(stored);
    return;
  }
  Record place;
  place.batch = stored.offset;
  std::uint64_t end = 0;
  for (Item& item : stored.batch.items) {
    end += item.length;
    place.decoded = item.length > 0 ? end : 0;
    place.entry.codec = item.length > 0 ? stored.codec() : std::nullopt;
    if (item.length == 0 || stored.data != StoredBatch::Data::kMissing) add_item(std::move(item), place);
    ++place.item;
  }
}

void Catalog::add_piece(StoredBatch& stored) {
  Item& piece = stored.batch.items.front();
  if (!stored.in_sequence) return;
  if (stored.batch.role == Role::kFirst) {
    long_file_ = std::move(piece);
    long_file_place_.batch = stored.offset;
    long_file_place_.entry.codec = stored.codec();
  } else if (stored.batch.role == Role::kLast && long_file_) {
    long_file_place_.decoded = stored.batch.offset + piece.length;
    long_file_->checksum = stored.batch.file_checksum;
    for (Member& member : long_file_->members) {
      if (member.entry.size == kUnknownSize) member.entry.size = long_file_place_.decoded;
    }
    add_item(std::move(*long_file_), long_file_place_);
    long_file_.reset();
  }
}

void Catalog::add_item(Item item, const Record& place) {
  for (Member& member : item.members) {
    if (member.entry.type == EntryType::kFile) {
      member.entry.checksum = item.checksum;
      member.entry.codec = place.entry.codec;
    }
    std::vector<Entry> links;
    links.reserve(member.links.size());
    for (const std::string& name : member.links) links.push_back(member.link_entry(name));
    const std::size_t holder = records_.size();
    Record record{std::move(member.entry), place.batch, place.item, place.decoded, holder};
    if (record.entry.type == EntryType::kHardLink) resolve_link(record);
    add_record(std::move(record));
    for (Entry& link : links) add_record({std::move(link), place.batch, place.item, place.decoded, holder});
  }
}

void Catalog::add_record(Record record) {
  records_.push_back(std::move(record));
  const Entry& entry = records_.back().entry;
  auto next = std::next(newest_.insert_or_assign(newest_.end(), entry.name, records_.size() - 1));
  if (entry.type == EntryType::kDirectory) return;
  // When a folder is replaced by something else, what it held is gone with it.
  while (next != newest_.end() && is_inside(next->first, entry.name)) next = newest_.erase(next);
}

// A link that stands apart from its target means the version that is the newest at that point.
void Catalog::resolve_link(Record& link) const {
  const auto found = newest_.find(link.entry.link_target);
  if (found == newest_.end()) return;
  const Record& target = records_[records_[found->second].holder];
  if (target.entry.type == EntryType::kDirectory || target.entry.type == EntryType::kHardLink) return;
  link.entry.size = target.entry.size;
  link.entry.checksum = target.entry.checksum;
  link.entry.codec = target.entry.codec;
  link = {std::move(link.entry), target.batch, target.item, target.decoded, target.holder};
}

// For each full entry, the current name that is to carry it: its own if that is current. All the other names
// will point to it, so it must not be longer than what any of them has paid for in the archive.
std::vector<std::size_t> Catalog::choose_heirs() const {
  constexpr std::size_t kNone = std::numeric_limits<std::size_t>::max();
  std::vector<std::size_t> heirs(records_.size(), kNone);
  for (const std::size_t index : current_) heirs[index] = index;
  for (const std::size_t index : current_) {
    const Entry& entry = records_[index].entry;
    std::size_t& heir = heirs[records_[index].holder];
    if (heir == kNone || entry.name.size() + entry.link_target.size() < records_[heir].entry.name.size())
      heir = index;
  }
  return heirs;
}

void Catalog::finish() {
  for (const auto& [name, index] : newest_) current_.push_back(index);
  newest_.clear();
  const std::vector<std::size_t> heirs = choose_heirs();
  for (const std::size_t index : current_) {
    Record& record = records_[index];
    if (record.holder == index || heirs[record.holder] != index) continue;
    Entry& full = records_[record.holder].entry;
    std::swap(record.entry, full);
    std::swap(record.entry.name, full.name);
  }
  for (const std::size_t index : current_) {
    Record& record = records_[index];
    record.holder = heirs[record.holder];
    if (record.holder != index) record.entry.link_target = records_[record.holder].entry.name;
  }
}

const Entry* Catalog::find(std::string_view name) const {
  const auto found = std::partition_point(current_.begin(), current_.end(), [&](std::size_t index) {
    return PathOrder()(records_[index].entry.name, name);
  });
  return found != current_.end() && records_[*found].entry.name == name ? &records_[*found].entry : nullptr;
}

std::vector<Entry> Catalog::take_entries() && {
  std::vector<Entry> entries;
  entries.reserve(current_.size());
  for (const std::size_t index : current_) entries.push_back(std::move(records_[index].entry));
  return entries;
}

}  // namespace ssmar::format
