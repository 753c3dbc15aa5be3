// The options for encryption -> the library's keys.
#pragma once

#include "format/crypto/keyring.h"
#include "tools/cli/arguments.h"

namespace ssmar::tools {

// What opens archives. Each key file is read once, here, since it may be a pipe.
std::shared_ptr<format::Keyring> keyring_from(const Arguments& arguments, bool reads_standard_input);

bool asks_for_encryption(const Arguments& arguments);  // by --encrypt or --recipient

// For a new archive. It opens with the keys that are given, an identity's among them. May ask on the
// terminal.
format::Encryption encryption_for_new(const Arguments& arguments, const format::Keyring& keys);

// For an archive that is made of others, whose keys are not its own.
format::Encryption encryption_by_new_keys(const Arguments& arguments);

}  // namespace ssmar::tools
