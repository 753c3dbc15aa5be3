#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "codec/table.h"
#include "codec/token.h"

namespace ssmar::codec::mix {

// A place in the earlier text whose token is expected to come again.
struct Pointer {
  std::uint32_t at = 0;        // 0: nowhere
  std::uint32_t length = 0;    // tokens that were right since the last wrong one
  std::uint32_t outcomes = 0;  // one bit for each, newest lowest; 1 is wrong

  void follow(const Token* seen, Token token) {
    if (at == 0) return;
    const bool wrong = seen[at++] != token;
    length = wrong ? 0 : length + 1;
    outcomes = outcomes << 1 | static_cast<std::uint32_t>(wrong);
  }
};

// Points at what followed the last time that the latest `order` tokens came together.
class MatchModel {
 public:
  MatchModel(std::uint32_t order, std::size_t slots, std::size_t most_count)
      : order_(order),
        place_mask_(static_cast<std::uint32_t>(std::bit_ceil(most_count + 1) - 1)),
        latest_(slots, PageSize::kHuge) {}

  std::uint32_t order() const { return order_; }
  const Pointer& pointer() const { return pointer_; }

  // `seen` holds `count` tokens, and `context` is a hash of the latest `order`.
  void advance(const Token* seen, std::uint32_t count, std::uint64_t context) {
    pointer_.follow(seen, seen[count - 1]);
    if ((pointer_.outcomes & 0xff) == 0xff) pointer_ = {};
    // The slot is read one token late, when its prefetch has had time.
    if (slot_ != nullptr) {
      const std::uint32_t place = *slot_ ^ check_;
      if (place - 1 < place_mask_ && pointer_.length <= order_) adopt(seen, count, place + 1);
      *slot_ = (count - 1) | check_;
    }
    slot_ = &latest_[context >> 32 & (latest_.size() - 1)];
    check_ = static_cast<std::uint32_t>(context) & ~place_mask_;
    __builtin_prefetch(slot_);
  }

  // From 0 to 63.
  std::uint32_t confidence() const {
    const std::uint32_t length = pointer_.length;
    const std::uint32_t level = length < 8 ? length : length < 32 ? 6 + length / 4 : length < 64 ? 14 : 15;
    // None, one, or more wrong: of the last sixteen and then of the last four.
    const auto several = [](std::uint32_t bits) { return (bits & (bits - 1)) != 0; };
    const std::uint32_t wrong = pointer_.outcomes & 0xffff;
    return level * 4 + (wrong != 0) + several(wrong) + several(wrong & 15);
  }

 private:
  void adopt(const Token* seen, std::uint32_t count, std::uint32_t candidate) {
    std::uint32_t same = 0;
    while (same < std::min(candidate, 32U) && seen[candidate - 1 - same] == seen[count - 1 - same]) ++same;
    if (same > order_) pointer_ = {candidate, same, 0};
  }

  std::uint32_t order_;
  // The bits that a place leaves free hold more of the hash. That spares a look at most false candidates.
  std::uint32_t place_mask_;
  std::uint32_t check_ = 0;
  Table<std::uint32_t> latest_;
  std::uint32_t* slot_ = nullptr;
  Pointer pointer_;
};

}  // namespace ssmar::codec::mix
