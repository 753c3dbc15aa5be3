#include "codec/deflate/deflate.h"

#include <limits>
#include <tuple>

#include "codec/deflate/segment_coder.h"
#include "codec/deflate/writer.h"

namespace ssmar::codec::deflate {
namespace {

// A miss costs about as much as two tokens, so settings that miss no more often are good enough.
constexpr std::size_t kTokensPerMiss = 1024;

// Where no settings fit, they are compared on this share of the tokens.
constexpr std::size_t kTrialShare = 32;
constexpr std::size_t kLeastTrialTokens = 64;
constexpr std::size_t kMostTrialTokens = 8192;

struct TokenCensus {
  std::size_t tokens = 0;
  bool has_short_matches = false;
};

TokenCensus census_of(const Segment& segment) {
  TokenCensus census;
  for (const Block& block : segment.blocks) {
    census.tokens += block.tokens.size();
    census.has_short_matches = census.has_short_matches || std::ranges::any_of(block.tokens, [](Token token) {
                                 return !token.is_literal() && token.length <= 5;
                               });
  }
  return census;
}

// The most common first.
std::vector<MatcherSettings> candidates(const MatcherSettings& likely, bool wide_hash, bool may_be_filtered) {
  std::vector<MatcherSettings> all;
  for (const unsigned level : {6, 9, 1, 5, 7, 8, 4, 3, 2}) {
    all.push_back({level, likely.window_bits, wide_hash, false});
    if (may_be_filtered && level > 3) all.push_back({level, likely.window_bits, wide_hash, true});
  }
  std::erase(all, likely);
  if (likely.wide_hash == wide_hash) all.insert(all.begin(), likely);
  return all;
}

// Gives up at the first sign that the stream's writer had other settings. Misses are to be expected at the
// end, and in the first window of a later segment, whose history the writer may not all have entered.
std::optional<Bytes> try_exact(Segment& segment, const MatcherSettings& settings, Matcher& matcher,
                               std::size_t& tokens_tried) {
  const std::size_t settled =
      segment.history > 0 && settings.level <= 3 && segment.plain.size() > 4 * kWindowBytes ? 2 * kWindowBytes
                                                                                            : 0;
  std::size_t excused = 0;
  std::size_t tried = 0;
  bool fits = true;
  Bytes corrections =
      SegmentCoder::encode(segment, settings, matcher, [&](std::size_t tokens, std::size_t misses) {
        if (matcher.position() < settled) excused = misses;
        tried = tokens;
        return fits =
                   misses - excused <= tokens / kTokensPerMiss + (matcher.bytes_left() < kMaxMatch ? 1 : 0);
      });
  tokens_tried += tried;
  return fits ? std::optional(std::move(corrections)) : std::nullopt;
}

MatcherSettings best_on_trial(Segment& segment, const MatcherSettings& likely, const TokenCensus& census,
                              Matcher& matcher) {
  const std::size_t trial = std::clamp(census.tokens / kTrialShare, kLeastTrialTokens, kMostTrialTokens);
  MatcherSettings best;
  std::size_t least = std::numeric_limits<std::size_t>::max();
  for (const MatcherSettings& settings : candidates(likely, likely.wide_hash, !census.has_short_matches)) {
    const std::size_t size =
        SegmentCoder::encode(segment, settings, matcher, [&](std::size_t tokens, std::size_t /*misses*/) {
          return tokens < trial;
        }).size();
    if (size < least) std::tie(best, least) = std::pair(settings, size);
  }
  return best;
}

}  // namespace

Bytes corrections_of(Segment& segment, MatcherSettings& likely, Matcher& matcher) {
  const TokenCensus census = census_of(segment);
  std::size_t tokens_tried = 0;
  for (const bool wide_hash : {likely.wide_hash, !likely.wide_hash}) {
    for (const MatcherSettings& settings : candidates(likely, wide_hash, !census.has_short_matches)) {
      if (tokens_tried > 2 * census.tokens + kMostTrialTokens) break;
      if (auto corrections = try_exact(segment, settings, matcher, tokens_tried)) {
        likely = settings;
        return std::move(*corrections);
      }
    }
  }
  likely = best_on_trial(segment, likely, census, matcher);
  return SegmentCoder::encode(segment, likely, matcher, {});
}

void rebuild(ByteView corrections, Bytes plain, Matcher& matcher, Bytes& out) {
  write_segment(SegmentCoder::decode(corrections, std::move(plain), matcher), out);
}

}  // namespace ssmar::codec::deflate
