#include "format/write/long_file.h"

namespace ssmar::format {

void LongFile::add(Bytes piece, bool last) {
  Batch batch = Batch::continuing(last ? Role::kLast : Role::kMiddle, members_.front().entry.name);
  if (offset_ == 0) {
    batch.role = Role::kFirst;
    batch.items.front().members = members_;
  }
  batch.offset = offset_;
  batch.items.front().length = piece.size();
  offset_ += piece.size();
  checksum_.add(piece);
  if (last) batch.file_checksum = checksum_.value();
  encoder_.submit(std::move(batch), std::move(piece), nature_);
  if (!last) return;
  for (Member& member : members_) {
    if (member.entry.size == kUnknownSize) member.entry.size = offset_;
    encoder_.count(member);
  }
}

void LongFile::abandon() {
  encoder_.submit(Batch::continuing(Role::kAbandoned, members_.front().entry.name), {}, {});
}

}  // namespace ssmar::format
