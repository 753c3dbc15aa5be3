#include "format/scan/ledger.h"

#include <algorithm>

#include "format/base/arithmetic.h"
#include "format/base/wording.h"

namespace ssmar::format {

void Ledger::add(StoredBatch& stored) {
  const Batch& batch = stored.batch;
  if (stored.data == StoredBatch::Data::kSound) count_blocks(stored);
  if (batch.role == Role::kWhole || batch.role == Role::kFirst) {
    break_off(stored.offset);
    abandoned_.clear();
  }
  switch (batch.role) {
    case Role::kWhole:
      for (const Item& item : batch.items) {
        for (const Member& member : item.members) count(member);
      }
      break;
    case Role::kFirst:
      start(stored);
      break;
    case Role::kMiddle:
    case Role::kLast:
      follow(stored);
      break;
    case Role::kAbandoned:
      abandoned_ = batch.items.front().members.front().entry.name;
      if (open_ && open_->names->front() != abandoned_) break_off(stored.offset);
      open_.reset();
      break;
  }
  if (stored.data != StoredBatch::Data::kSound) stored.affect_all(log_);
  if (stored.data == StoredBatch::Data::kMissing) stored.in_sequence = false;
}

void Ledger::finish(std::uint64_t offset) {
  if (open_ && info_.part) {
    count(*open_);
  } else {
    break_off(offset);
  }
}

void Ledger::count_blocks(const StoredBatch& stored) {
  info_.decode_memory = std::max(info_.decode_memory, stored.decode_memory());
  for (const StoredBlock& block : stored.blocks) {
    const std::string description = block.header.describe();
    auto use = std::find_if(info_.codecs.begin(), info_.codecs.end(),
                            [&](const CodecUse& known) { return known.description == description; });
    if (use == info_.codecs.end()) use = info_.codecs.insert(use, {block.header.codec, description});
    ++info_.blocks;
    ++use->blocks;
    use->plain_bytes += block.header.plain_size;
    use->stored_bytes += block.section.header.length;
  }
}

void Ledger::count(const Member& member) {
  const std::uint64_t names = 1 + member.links.size();
  info_.entries += names;
  if (member.entry.type == EntryType::kFile || member.entry.type == EntryType::kHardLink)
    info_.files += names;
  info_.plain_bytes = saturating_add(info_.plain_bytes, member.entry.size);
}

void Ledger::count(const LongFile& file) {
  info_.entries += file.names->size();
  info_.files += file.names->size();
  for (std::uint64_t copy = 0; copy < file.copies; ++copy) {
    info_.plain_bytes =
        saturating_add(info_.plain_bytes, file.size == kUnknownSize ? file.next_offset : file.size);
  }
}

void Ledger::start(StoredBatch& stored) {
  const Item& item = stored.batch.items.front();
  const Entry& entry = item.members.front().entry;
  stored.names = std::make_shared<const std::vector<std::string>>(item.names());
  if (stored.data == StoredBatch::Data::kMissing) return;
  open_ = {stored.names, item.members.size(), entry.size, data_size(entry), item.length};
}

void Ledger::follow(StoredBatch& stored) {
  const Item& item = stored.batch.items.front();
  const std::string& name = item.members.front().entry.name;
  const bool last = stored.batch.role == Role::kLast;
  const std::uint64_t end = stored.batch.offset + item.length;
  if (open_ && open_->names->front() == name && open_->next_offset == stored.batch.offset &&
      stored.data != StoredBatch::Data::kMissing &&
      (open_->size == kUnknownSize || (last ? end == open_->data_size : end < open_->data_size))) {
    stored.names = open_->names;
    open_->next_offset = end;
    if (!last) return;
    count(*open_);
    open_.reset();
    return;
  }
  break_off(stored.offset);
  stored.in_sequence = false;
  if (name == abandoned_) return;
  stored.names = std::make_shared<const std::vector<std::string>>(1, name);
  if (!info_.part) complain(stored.names, stored.offset);
}

void Ledger::break_off(std::uint64_t offset) {
  if (open_) complain(open_->names, offset);
  open_.reset();
}

// Earlier damage is explanation enough.
void Ledger::complain(const SharedNames& names, std::uint64_t offset) {
  if (log_.count() == 0) log_.add(offset, "a long file lacks a piece at byte " + with_commas(offset));
  log_.affect(names);
}

}  // namespace ssmar::format
