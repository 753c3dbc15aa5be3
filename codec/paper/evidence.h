// All that the paper adds to the SSM's logits.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/paper/formulas.h"
#include "codec/paper/ngrams.h"
#include "codec/table.h"
#include "codec/token.h"

namespace ssmar::codec::paper {

// What followed a pair of tokens the last time, and how many times in a row it has.
class LzPredictor {
 public:
  explicit LzPredictor(std::size_t token_count) : entries_(slots_for(token_count)) {}
  static std::uint64_t memory(std::size_t token_count) { return sizeof(Entry) * slots_for(token_count); }

  void seek(TokenView history);
  void add_boost(float* logits) const;
  void count(Token token);

 private:
  struct Entry {
    std::uint32_t key;
    Token token;
    std::uint16_t confidence;
  };

  Table<Entry> entries_;
  Entry* entry_ = nullptr;
};

// The n-gram tables, the LZ predictor and the recency bias: each touches only a few logits.
class ContextModels {
 public:
  ContextModels(std::size_t alphabet_size, std::size_t token_count);
  static std::uint64_t memory(std::size_t alphabet_size, std::size_t token_count);

  // `scale` is s, which weighs the n-grams alone.
  void add_to(float* logits, float scale) const;
  void learn(Token token);

 private:
  std::vector<NgramTable> tables_;
  LzPredictor lz_;
  std::array<float, kRecentTokens> recency_{};  // by age
  Tokens history_;                              // the last kRecentTokens at most, oldest first
};

}  // namespace ssmar::codec::paper
