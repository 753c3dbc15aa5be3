#include "format/scan/decryption.h"

#include "format/base/errors.h"

namespace ssmar::format {

void Decryption::meet(const FileHeader& header) {
  if (!header.encrypted && keys_->expects_encryption())
    throw Locked("it is not encrypted, although a key or encryption was asked for");
  header_ = header;
  is_encrypted_ = header.encrypted;
}

void Decryption::take_keys(const SectionHeader& section, ByteView payload) {
  require(section.position == FileHeader::kBytes && (!header_ || header_->encrypted) &&
              !std::exchange(has_met_keys_, true),
          "it is out of place");
  is_encrypted_ = true;
  if (may_stay_locked_ && !keys_->has_secret()) return;
  key_ = keys_->unlock(ArchiveKey::locks_in(payload));
  require(
      (!header_ || key_->vouches_for(*header_, payload)) && (!section.masked || find_section_header(payload)),
      "it or the file header was changed without the key");
}

const char* Decryption::follow(const SectionHeader& section, ByteView start) {
  if (!section.encrypted) return can_read(section) ? nullptr : "a section is not encrypted";
  if (header_ && !header_->encrypted) refuse_unknown("section type", section.stored_type());
  is_encrypted_ = true;
  const std::optional<std::uint64_t> link = std::exchange(link_, section.checksum);
  if (!std::exchange(has_met_keys_, true)) return "no section can be decrypted without the key section";
  if (section.length < ArchiveKey::overhead(section.type)) return "impossible length";
  const bool follows = !link || start.size() < ArchiveKey::kNonceBytes || ArchiveKey::link_in(start) == *link;
  return follows ? nullptr : "a section does not follow from the one before it";
}

bool Decryption::can_read(const SectionHeader& section) const {
  if (section.encrypted) return key_ != nullptr;
  return section.type == SectionType::kRecovery || !(is_encrypted_ || keys_->expects_encryption());
}

}  // namespace ssmar::format
