// For one n-gram order, how often each token has followed each context.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/paper/formulas.h"
#include "codec/table.h"
#include "codec/token.h"

namespace ssmar::codec::paper {

std::uint64_t mix64(std::uint64_t key);

// Exact for up to three tokens, and a hash beyond. The oldest token comes first.
std::uint64_t context_key(TokenView context);

// The size of each hash table in a block of so many tokens.
std::size_t slots_for(std::size_t token_count);

// Where a table of so many slots starts to look for a key.
std::size_t home_slot(std::uint64_t key, std::size_t slots);

class NgramTable {
 public:
  static constexpr std::size_t kProbeDepth = 8;

  // Takes at most `token_count` calls of count().
  NgramTable(const Order& order, std::size_t alphabet_size, std::size_t token_count);
  static std::uint64_t memory(const Order& order, std::size_t alphabet_size, std::size_t token_count);

  // Turns to the context that `history` ends with. There is none if the history is too short, or if the
  // context is new and finds no room.
  void seek(TokenView history);

  void add_bias(float scale, float* logits) const;
  void count(Token token);

 private:
  struct Successor {
    Token token;
    std::uint16_t count;
  };

  // Most contexts only ever have one successor, which needs no list.
  struct Slot {
    std::uint64_t key;
    std::uint32_t size;  // 0 in an empty slot
    union {
      Successor only;
      std::uint32_t start;  // in lists_, with room for `size` rounded up to a power of two
    };
  };

  // A list of n successors and the shorter ones that it has outgrown take fewer than 4n places.
  static constexpr std::size_t kPlacesPerToken = 4;

  std::span<const Successor> successors() const;
  void append(Token token);

  Order order_;
  std::vector<float> biases_;  // by count, up to the highest so far
  Table<Slot> slots_;
  Table<Successor> lists_;
  std::uint32_t lists_end_ = 0;
  Slot* slot_ = nullptr;
};

}  // namespace ssmar::codec::paper
