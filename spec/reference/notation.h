// README.md: the integers and texts that records are made of, and the two ways to refuse an archive.
#pragma once

#include <xxhash.h>

#include <cstdint>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string>
#include <string_view>

namespace reference {

using u8 = std::uint8_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;

struct Damaged : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Unsupported : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void must(bool holds, const char* fault) {
  if (!holds) throw Damaged(fault);
}

inline void known(bool is_known, const char* what, u64 value) {
  if (!is_known) throw Unsupported(std::string("unknown ") + what + " " + std::to_string(value));
}

inline u64 xxh3(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

inline std::string u64_bytes(u64 value) {
  std::string bytes;
  for (int shift = 0; shift < 64; shift += 8) bytes += static_cast<char>(value >> shift);
  return bytes;
}

inline std::string read_file(const std::string& path) {
  std::ifstream in(path, std::ios::binary);
  if (!in) throw std::runtime_error("cannot open " + path);
  return {std::istreambuf_iterator<char>(in), {}};
}

// Takes fields from the front of some bytes.
class Fields {
 public:
  explicit Fields(std::string_view bytes = {}) : rest_(bytes) {}

  std::string_view rest() const { return rest_; }
  bool empty() const { return rest_.empty(); }

  std::string_view bytes(u64 count) {
    must(count <= rest_.size(), "a field reaches past the end");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  u8 byte() { return bytes(1)[0]; }

  u64 integer(int bits) {
    u64 value = 0;
    for (int shift = 0; shift < bits; shift += 8) value |= u64{byte()} << shift;
    return value;
  }

  u64 varint(u64 least = 0, u64 most = UINT64_MAX) {
    u64 value = 0;
    for (int shift = 0;; shift += 7) {
      const u64 b = byte();
      must(shift < 63 || b <= 1, "a varint is too long");
      value |= (b & 127) << shift;
      if (b < 128) break;
    }
    must(least <= value && value <= most, "a number is out of range");
    return value;
  }

  u64 step(u64& value) {
    const u64 v = varint();
    return value = v % 2 == 0 ? value + v / 2 : value - (v / 2 + 1);
  }

  std::string text(u64 most = UINT64_MAX) { return std::string(bytes(varint(0, most))); }

  // The fields of a record of `size` bytes, the last four of which are its seal.
  Fields sealed(u64 size) {
    const std::string_view record = bytes(size - 4);
    must(integer(32) == (xxh3(record) & 0xFFFFFFFF), "a header does not match its seal");
    return Fields(record);
  }

 private:
  std::string_view rest_;
};

}  // namespace reference
