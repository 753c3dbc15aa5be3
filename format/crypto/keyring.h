// The secrets that someone has for opening archives.
#pragma once

#include <functional>
#include <map>

#include "format/crypto/archive_key.h"

namespace ssmar::format {

class Keyring {
 public:
  std::string password;
  std::vector<Identity> identities;
  // For when neither is given. Empty if nobody can be asked; it may return that too.
  std::function<std::string()> ask_password;
  bool insists = false;  // on encryption, although no secret is given yet

  bool has_secret() const { return !password.empty() || !identities.empty(); }
  // Then an archive that is not encrypted is refused: anyone could have made it.
  bool expects_encryption() const { return insists || has_secret(); }

  SharedKey unlock(ByteView stored_locks);  // throws Locked

 private:
  std::optional<KeyBytes> try_each(const Locks& locks) const;

  std::map<std::string, SharedKey> unlocked_;  // an archive is often scanned twice, and Argon2id is slow
};

}  // namespace ssmar::format
