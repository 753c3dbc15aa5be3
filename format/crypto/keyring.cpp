#include "format/crypto/keyring.h"

#include "format/base/errors.h"

namespace ssmar::format {

std::optional<KeyBytes> Keyring::try_each(const Locks& locks) const {
  for (const Identity& identity : identities) {
    if (const auto key = locks.open(identity)) return key;
  }
  return password.empty() ? std::nullopt : locks.open(password);
}

SharedKey Keyring::unlock(ByteView stored_locks) {
  SharedKey& known = unlocked_[std::string(as_text(stored_locks))];
  if (known) return known;
  const Locks locks(stored_locks);
  if (!has_secret() && locks.takes_password() && ask_password) password = ask_password();
  if (const auto key = try_each(locks)) return known = std::make_shared<const ArchiveKey>(*key, stored_locks);
  if (!password.empty() && locks.takes_password()) throw Locked("the password is wrong");
  if (!identities.empty() && locks.takes_identity())
    throw Locked("the key is wrong: it is not among the archive's recipients");
  if (locks.takes_password()) throw Locked("it is encrypted, and needs its password", Remedy::kGivePassword);
  throw Locked("it is encrypted, and needs the secret key of a recipient", Remedy::kGiveIdentity);
}

}  // namespace ssmar::format
