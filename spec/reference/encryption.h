// encryption.md
#pragma once

#include "notation.h"

namespace reference {

struct Secrets {
  std::string password = {};
  std::string secret_key = {};  // 32 bytes

  bool empty() const { return password.empty() && secret_key.empty(); }
};

std::string secret_key_in(std::string_view key_file);  // the first one

class Cipher {
 public:
  Cipher(std::string_view file_header, std::string_view key_section, const Secrets& secrets);

  // For each encrypted section in turn.
  std::string open(char type, u64 position, u64 checksum, std::string_view payload);

 private:
  std::string aead_open(std::string_view sealed, std::string_view nonce, const std::string& context) const;

  std::string key_;
  u64 link_ = 0;
};

}  // namespace reference
