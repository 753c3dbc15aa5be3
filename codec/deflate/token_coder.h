// Codes each token against the matcher's prediction.
#pragma once

#include "codec/deflate/field_coder.h"
#include "codec/deflate/matcher.h"

namespace ssmar::codec::deflate {

class TokenCoder {
 public:
  Token code(FieldCoder& coder, Matcher& matcher, Token token);

  std::size_t misses() const { return misses_; }

 private:
  static constexpr std::size_t kSituations = 16;
  static constexpr std::size_t kLengthClasses = 8;

  Token code_miss(FieldCoder& coder, const Matcher& matcher, const Matcher::Prediction& prediction,
                  std::size_t situation, Token token);
  unsigned code_length(FieldCoder& coder, unsigned longest, std::size_t situation, unsigned length);

  std::size_t misses_ = 0;
  bool missed_last_ = false;

  FlagModel early_miss_;
  std::array<std::array<FlagModel, 2>, kSituations> miss_;
  std::array<FlagModel, kSituations> is_literal_;
  std::array<FlagModel, kSituations> is_as_long_;
  std::array<FlagModel, kSituations> is_longer_;
  std::array<NumberModel, kLengthClasses> longer_by_;
  std::array<NumberModel, kLengthClasses> shorter_by_;
  std::array<FlagModel, 3> is_in_chain_;  // by whether it is shorter than the longest, as long, or longer
  std::array<NumberModel, 3> rank_;
  NumberModel distance_;
};

}  // namespace ssmar::codec::deflate
