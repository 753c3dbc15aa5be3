// libsodium's ciphers and hashes, which only this folder calls.
#pragma once

#include <sodium.h>

#include "codec/errors.h"

namespace ssmar::format {

// Chooses the fastest code for the processor, once.
inline void start_sodium() {
  static const bool started = sodium_init() >= 0;
  if (!started) throw Error("libsodium cannot start");
}

}  // namespace ssmar::format
