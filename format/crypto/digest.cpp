#include "format/crypto/digest.h"

#include "format/crypto/sodium.h"

namespace ssmar::format {

Digest digest_of(ByteView bytes) {
  start_sodium();
  Digest digest{};
  crypto_generichash(digest.data(), digest.size(), bytes.data(), bytes.size(), nullptr, 0);
  return digest;
}

}  // namespace ssmar::format
