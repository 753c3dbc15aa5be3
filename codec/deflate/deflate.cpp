#include "codec/deflate/deflate.h"

#include <limits>
#include <tuple>

#include "codec/deflate/candidate_coder.h"
#include "codec/deflate/segment_coder.h"
#include "codec/deflate/token_coder.h"
#include "codec/deflate/writer.h"

namespace ssmar::codec::deflate {
namespace {

// A miss costs about as much as two tokens, so settings that miss no more often are good enough.
constexpr std::size_t kTokensPerMiss = 1024;

// Where no settings fit, they are compared on this share of the tokens.
constexpr std::size_t kTrialShare = 32;
constexpr std::size_t kLeastTrialTokens = 64;
constexpr std::size_t kMostTrialTokens = 8192;

// Enough to get past the first window, where a later segment's guesses lack the history's tokens.
constexpr std::size_t kTrialMatches = 16384;

struct TokenCensus {
  std::size_t tokens = 0;
  std::size_t matches = 0;
  bool has_short_matches = false;
};

TokenCensus census_of(const Segment& segment) {
  TokenCensus census;
  for (const Block& block : segment.blocks) {
    census.tokens += block.tokens.size();
    census.matches += static_cast<std::size_t>(
        std::ranges::count_if(block.tokens, [](Token token) { return !token.is_literal(); }));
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
  TokenCoder coder(matcher, settings);
  Bytes corrections = SegmentCoder::encode(segment, coder, [&](std::size_t tokens, std::size_t /*bytes*/) {
    const std::size_t misses = coder.misses();
    if (matcher.position() < settled) excused = misses;
    tried = tokens;
    return fits = misses - excused <= tokens / kTokensPerMiss + (matcher.bytes_left() < kMaxMatch ? 1 : 0);
  });
  tokens_tried += tried;
  return fits ? std::optional(std::move(corrections)) : std::nullopt;
}

std::size_t size_on_trial(Segment& segment, TokenModel& model, std::size_t trial_tokens) {
  return SegmentCoder::encode(
             segment, model, [&](std::size_t tokens, std::size_t /*bytes*/) { return tokens < trial_tokens; })
      .size();
}

MatcherSettings best_on_trial(Segment& segment, const MatcherSettings& likely, const TokenCensus& census,
                              Matcher& matcher) {
  const std::size_t trial = std::clamp(census.tokens / kTrialShare, kLeastTrialTokens, kMostTrialTokens);
  MatcherSettings best;
  std::size_t least = std::numeric_limits<std::size_t>::max();
  for (const MatcherSettings& settings : candidates(likely, likely.wide_hash, !census.has_short_matches)) {
    TokenCoder coder(matcher, settings);
    const std::size_t size = size_on_trial(segment, coder, trial);
    if (size < least) std::tie(best, least) = std::pair(settings, size);
  }
  return best;
}

// Gives up at `too_many`.
std::size_t misses_on_trial(const Segment& segment, unsigned writer, std::size_t too_many) {
  QuickMatcher matcher(writer, segment, segment.bytes_since_flush);
  std::size_t matches = 0;
  std::size_t misses = 0;
  for (const Block& block : segment.blocks) {
    if (block.type == BlockType::kStored) {
      matcher.skip(block.stored_bytes);
      continue;
    }
    matcher.start_block();
    for (const Token token : block.tokens) {
      misses += matcher.guess() == token ? 0 : 1;
      matches += token.is_literal() ? 0 : 1;
      if (matches == kTrialMatches || misses == too_many) return misses;
      matcher.advance(token);
    }
  }
  return misses;
}

// Guesses that often miss cost more than they tell.
unsigned likeliest_writer(const Segment& segment, const TokenCensus& census) {
  constexpr std::size_t kLeastMatchesPerMiss = 4;
  unsigned best = QuickMatcher::kNoWriter;
  if (segment.dialect != Dialect::kDeflate) return best;
  std::size_t too_many = std::min(census.matches, kTrialMatches) / kLeastMatchesPerMiss + 1;
  for (unsigned writer = 1; writer <= QuickMatcher::kWriters && too_many > 0; ++writer) {
    const std::size_t misses = misses_on_trial(segment, writer, too_many);
    if (misses < too_many) std::tie(best, too_many) = std::pair(writer, misses);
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
  TokenCoder coder(matcher, likely);
  return SegmentCoder::encode(segment, coder);
}

void rebuild(ByteView corrections, Bytes plain, Matcher& matcher, Bytes& out) {
  TokenCoder coder(matcher);
  write_segment(SegmentCoder::decode(corrections, std::move(plain), Dialect::kDeflate, coder), out);
}

std::optional<Bytes> candidate_corrections_of(Segment& segment, std::size_t most_bytes) {
  const TokenCensus census = census_of(segment);
  const unsigned writer = likeliest_writer(segment, census);
  const std::size_t tokens = census.tokens;
  if (writer == QuickMatcher::kNoWriter && tokens > 2 * kMostTrialTokens) {
    const std::size_t trial = std::max(kMostTrialTokens, tokens / kTrialShare);
    CandidateCoder coder;
    // The start of a stream costs more than its share, while all is still to be learned.
    if (size_on_trial(segment, coder, trial) * (tokens / trial) * 2 / 3 > most_bytes) return std::nullopt;
  }
  CandidateCoder coder(writer, segment.bytes_since_flush);
  Bytes corrections = SegmentCoder::encode(
      segment, coder, [&](std::size_t /*tokens*/, std::size_t bytes) { return bytes <= most_bytes; });
  if (corrections.size() > most_bytes) return std::nullopt;
  return corrections;
}

void rebuild_by_candidates(ByteView corrections, Bytes plain, Dialect dialect, Bytes& out) {
  CandidateCoder coder;
  write_segment(SegmentCoder::decode(corrections, std::move(plain), dialect, coder), out);
}

}  // namespace ssmar::codec::deflate
