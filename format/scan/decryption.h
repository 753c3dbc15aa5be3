// What a scan knows of an archive's encryption: whether there is any, the key, and which section is next.
#pragma once

#include "format/crypto/keyring.h"

namespace ssmar::format {

class Decryption {
 public:
  Decryption(std::shared_ptr<Keyring> keys, bool may_stay_locked)
      : keys_(keys ? std::move(keys) : std::make_shared<Keyring>()), may_stay_locked_(may_stay_locked) {}

  void meet(const FileHeader& header);  // unless it is lost
  // Throws Locked. If it throws DamagedArchive, it may still have got the key.
  void take_keys(const SectionHeader& section, ByteView payload);

  // For each later section, with the start of its payload. Returns what is wrong with it, or null.
  const char* follow(const SectionHeader& section, ByteView start);
  void lose_track() { link_.reset(); }
  bool can_read(const SectionHeader& section) const;

  bool is_encrypted() const { return is_encrypted_; }
  bool is_locked() const { return is_encrypted_ && !key_; }
  const SharedKey& key() const { return key_; }
  std::uint64_t link() const { return link_.value_or(0); }

 private:
  std::shared_ptr<Keyring> keys_;
  bool may_stay_locked_;
  std::optional<FileHeader> header_;
  bool is_encrypted_ = false;
  bool has_met_keys_ = false;
  SharedKey key_;
  std::optional<std::uint64_t> link_ = 0;
};

}  // namespace ssmar::format
