#include "codec/deflate/token_coder.h"

namespace ssmar::codec::deflate {
namespace {

// Until then all tokens share one probability, which is cheaper to learn where nearly none is missed.
constexpr std::size_t kEarlyMisses = 4;

// 0 for a literal; then 3, 4, 5 to 6, 7 to 10, 11 to 18, 19 to 34, and the rest.
std::size_t length_class(unsigned length) {
  return length < kMinMatch ? 0 : std::min<std::size_t>(1 + std::bit_width(length - kMinMatch), 7);
}

}  // namespace

Token TokenCoder::code(FieldCoder& coder, Matcher& matcher, Token token) {
  const Matcher::Prediction prediction = matcher.predict();
  const std::size_t situation =
      2 * length_class(prediction.longest.length) + (prediction.token.is_literal() ? 1 : 0);
  FlagModel& miss = misses_ < kEarlyMisses ? early_miss_ : miss_[situation][missed_last_ ? 1 : 0];
  missed_last_ = coder.flag(miss, token != prediction.token);
  misses_ += missed_last_ ? 1 : 0;
  token = missed_last_ ? code_miss(coder, matcher, prediction, situation, token) : prediction.token;
  matcher.advance(token);
  return token;
}

Token TokenCoder::code_miss(FieldCoder& coder, const Matcher& matcher, const Matcher::Prediction& prediction,
                            std::size_t situation, Token token) {
  if (!prediction.token.is_literal() && coder.flag(is_literal_[situation], token.is_literal())) return {};
  const unsigned longest = std::max<unsigned>(prediction.longest.length, kMinMatch - 1);
  const unsigned length = code_length(coder, longest, situation, token.length);
  require(length >= kMinMatch && length <= Token::kOddMaxMatch &&
          Token::match(length, 1).size() <= matcher.bytes_left());

  const std::size_t relation = (length >= longest ? 1 : 0) + (length > longest ? 1 : 0);
  const std::optional<unsigned> rank = coder.decoding() ? std::nullopt : matcher.rank_of(token);
  if (!coder.flag(is_in_chain_.at(relation), rank.has_value())) {
    const std::size_t distance = 1 + coder.number(distance_, token.distance - 1U);
    require(distance <= std::min(kWindowBytes, matcher.position()));
    return Token::match(length, distance);
  }
  const unsigned coded_rank = coder.number(rank_.at(relation), rank.value_or(0));
  if (coder.decoding()) token = matcher.match_of_rank(length, coded_rank).value_or(Token());
  require(!token.is_literal());
  return token;
}

unsigned TokenCoder::code_length(FieldCoder& coder, unsigned longest, std::size_t situation,
                                 unsigned length) {
  if (longest >= kMinMatch && coder.flag(is_as_long_[situation], length == longest)) return longest;
  if (longest <= kMinMatch || coder.flag(is_longer_[situation], length > longest))
    return longest + 1 + coder.number(longer_by_[situation / 2], length - longest - 1);
  return longest - std::min(longest, 1 + coder.number(shorter_by_[situation / 2], longest - length - 1));
}

}  // namespace ssmar::codec::deflate
