// deflate.md: the matcher, and tokens.
#pragma once

#include <vector>

#include "deflate_fields.h"

namespace reference {

struct DeflateToken {
  u64 length = 1, distance = 0;

  bool is_literal() const { return distance == 0; }
  u64 size() const { return std::min<u64>(length, 258); }
};

class TokenReader {
 public:
  // Reads the fields from `level` to `history`.
  TokenReader(Corrections& in, std::string_view plain);

  u64 place() const { return i_; }
  u64 left() const { return p_.size() - i_; }

  DeflateToken read();
  void pass_stored(u64 size);

 private:
  u64 before(u64 place);
  u64 agree(u64 a, u64 b, u64 most) const;
  DeflateToken search(u64 i, u64 n);
  DeflateToken read_match(DeflateToken longest, u64 s);

  Corrections& in_;
  std::string_view p_;
  u64 level_ = 0, window_bits_ = 0, good_ = 0, lazy_ = 0, nice_ = 0, steps_ = 0;
  bool wide_ = false, filtered_ = false;
  u64 i_ = 0, misses_ = 0;
  bool missed_ = false;
  DeflateToken held_;
  std::vector<u32> last_with_hash_ = std::vector<u32>(65536);
  std::vector<u32> before_ = {0};  // the first place of each chain, or 0
};

}  // namespace reference
