#include "format/scan/piece_sequence.h"

#include "format/base/arithmetic.h"
#include "format/base/wording.h"

namespace ssmar::format {

void PieceSequence::add(ScannedBatch& scanned) {
  for (const Item& item : scanned.batch.items) {
    const std::uint64_t copies = item.continues_file() && open_ ? open_->copies : item.members.size();
    info_.repeated_bytes += (copies - 1) * item.length;
    add_item(item, scanned);
    if (scanned.cut_off && item.length > 0) log_.affect(item.names());
  }
}

void PieceSequence::add_item(const Item& item, ScannedBatch& scanned) {
  if (item.starts_members()) {
    break_off(scanned.offset);
    abandoned_.clear();
  }
  switch (item.role) {
    case Role::kWhole:
      for (const Member& member : item.members) count(member);
      break;
    case Role::kFirst: {
      const Entry& entry = item.members.front().entry;
      if (!scanned.cut_off)
        open_ = {item.names(), item.members.size(), entry.size, data_size(entry), item.length};
      break;
    }
    case Role::kMiddle:
    case Role::kLast:
      follow(item, scanned);
      break;
    case Role::kAbandoned:
      abandoned_ = item.name();
      if (open_ && open_->names.front() != abandoned_) break_off(scanned.offset);
      open_.reset();
      break;
  }
}

void PieceSequence::finish(std::uint64_t offset) {
  if (open_ && info_.part) {
    count(*open_);
  } else {
    break_off(offset);
  }
}

void PieceSequence::count(const Member& member) {
  if (member.entry.type == EntryType::kRemoved) return;
  const std::uint64_t names = 1 + member.links.size();
  info_.entries += names;
  if (has_content(member.entry.type)) info_.files += names;
  info_.plain_bytes = saturating_add(info_.plain_bytes, member.entry.size);
}

void PieceSequence::count(const OpenFile& file) {
  info_.entries += file.names.size();
  info_.files += file.names.size();
  for (std::uint64_t copy = 0; copy < file.copies; ++copy) {
    info_.plain_bytes =
        saturating_add(info_.plain_bytes, file.size == kUnknownSize ? file.next_offset : file.size);
  }
}

void PieceSequence::follow(const Item& item, ScannedBatch& scanned) {
  const bool last = item.role == Role::kLast;
  const std::uint64_t end = item.offset + item.length;
  if (open_ && open_->names.front() == item.name() && open_->next_offset == item.offset && !scanned.cut_off &&
      (open_->size == kUnknownSize || (last ? end == open_->data_size : end < open_->data_size))) {
    open_->next_offset = end;
    if (!last) return;
    count(*open_);
    open_.reset();
    return;
  }
  break_off(scanned.offset);
  scanned.in_sequence = false;
  if (item.name() != abandoned_ && !info_.part) complain({item.name()}, scanned.offset);
}

void PieceSequence::break_off(std::uint64_t offset) {
  if (open_) complain(open_->names, offset);
  open_.reset();
}

// Earlier damage is explanation enough.
void PieceSequence::complain(const std::vector<std::string>& names, std::uint64_t offset) {
  if (log_.count() == 0) log_.add(offset, "a long file lacks a piece at byte " + with_commas(offset));
  log_.affect(names);
}

}  // namespace ssmar::format
