// X25519 keys, spelled as age-keygen writes them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace ssmar::format {

using KeyBytes = std::array<std::uint8_t, 32>;

struct Recipient {
  KeyBytes public_key{};

  static std::optional<Recipient> parse(std::string_view text);  // "age1..."
};

struct Identity {
  KeyBytes secret_key{};

  static std::optional<Identity> parse(std::string_view text);  // "AGE-SECRET-KEY-1..."
  Recipient recipient() const;
};

}  // namespace ssmar::format
