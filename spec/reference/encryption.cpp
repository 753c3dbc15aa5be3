#include "encryption.h"

#include <sodium.h>

#include <utility>

namespace reference {
namespace {

const u8* data_of(std::string_view bytes) { return reinterpret_cast<const u8*>(bytes.data()); }
u8* room_in(std::string& bytes) { return reinterpret_cast<u8*>(bytes.data()); }

// Both return the archive key, or nothing.
std::string open_password_lock(Fields lock, const std::string& password) {
  const u64 passes = lock.integer(32);
  const u64 mebibytes = lock.integer(32);
  const std::string_view salt = lock.bytes(16);
  must(lock.rest().size() == 48 && passes > 0 && mebibytes > 0, "a lock has a wrong field");
  if (mebibytes > 1024 || mebibytes * passes > 4096) throw Unsupported("the password's costs are too high");
  std::string derived(32, 0);
  std::string key(32, 0);
  const bool opens = !password.empty() &&
                     crypto_pwhash(room_in(derived), 32, password.data(), password.size(), data_of(salt),
                                   passes, mebibytes << 20, crypto_pwhash_ALG_ARGON2ID13) == 0 &&
                     crypto_secretbox_open_easy(room_in(key), data_of(lock.rest()), 48,
                                                data_of(std::string(24, 0)), data_of(derived)) == 0;
  return opens ? key : "";
}

std::string open_recipient_lock(std::string_view lock, const std::string& secret_key) {
  must(lock.size() == 80, "a lock has a wrong field");
  std::string public_key(32, 0);
  std::string key(32, 0);
  const bool opens =
      secret_key.size() == 32 && crypto_scalarmult_base(room_in(public_key), data_of(secret_key)) == 0 &&
      crypto_box_seal_open(room_in(key), data_of(lock), 80, data_of(public_key), data_of(secret_key)) == 0;
  return opens ? key : "";
}

}  // namespace

// A mistyped key opens nothing, so its checksum is not needed.
std::string secret_key_in(std::string_view key_file) {
  constexpr std::string_view kPrefix = "AGE-SECRET-KEY-1";
  const std::size_t start = key_file.find(kPrefix);
  if (start == std::string_view::npos) throw std::runtime_error("the file holds no secret key");
  std::string key;
  u64 bits = 0;
  u64 count = 0;
  for (const char digit : key_file.substr(start + kPrefix.size(), 52)) {
    bits = bits << 5 | (std::string_view("QPZRY9X8GF2TVDW0S3JN54KHCE6MUA7L").find(digit) & 31);
    if ((count += 5) >= 8) key += static_cast<char>(bits >> (count -= 8));
  }
  return key;
}

Cipher::Cipher(std::string_view file_header, std::string_view key_section, const Secrets& secrets) {
  if (sodium_init() < 0) throw std::runtime_error("libsodium cannot start");
  Fields in(key_section);
  const std::string_view nonce = in.bytes(24);
  const std::string_view tag = in.bytes(16);
  const std::string context = std::string(file_header).append(in.rest());
  while (key_.empty() && !in.empty()) {
    const u8 kind = in.byte();
    const std::string lock = in.text();
    if (kind == 1) key_ = open_password_lock(Fields(lock), secrets.password);
    if (kind == 2) key_ = open_recipient_lock(lock, secrets.secret_key);
  }
  if (key_.empty()) throw std::runtime_error("it is encrypted, and the password or key is wrong or missing");
  aead_open(tag, nonce, context);
}

std::string Cipher::aead_open(std::string_view sealed, std::string_view nonce,
                              const std::string& context) const {
  must(sealed.size() >= 16, "a tag is cut short");
  std::string plain(sealed.size() - 16, 0);
  must(crypto_aead_xchacha20poly1305_ietf_decrypt(room_in(plain), nullptr, nullptr, data_of(sealed),
                                                  sealed.size(), data_of(context), context.size(),
                                                  data_of(nonce), data_of(key_)) == 0,
       "a tag does not hold");
  return plain;
}

std::string Cipher::open(char type, u64 position, u64 checksum, std::string_view payload) {
  const std::string context = type + u64_bytes(position) + u64_bytes(payload.size()).substr(0, 4);
  Fields in(payload);
  const std::string_view nonce = in.bytes(24);
  must(nonce.substr(16) == u64_bytes(std::exchange(link_, checksum)), "a link does not hold");
  std::string flipped(nonce);
  flipped[0] ^= 1;
  const std::string start = type == 'B' ? aead_open(in.bytes(32), flipped, context) : "";
  return start + aead_open(in.rest(), nonce, context);
}

}  // namespace reference
