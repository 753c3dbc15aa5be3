#include "codec/text/identifier_search.h"

#include <algorithm>
#include <bit>
#include <map>

#include "codec/text/hash.h"
#include "codec/text/letters.h"

namespace ssmar::codec::text {
namespace {

constexpr std::size_t kShortest = 12;
constexpr std::size_t kLeastAlike = 48;
constexpr std::size_t kMostSamples = 2048;
constexpr std::size_t kLeastBits = 40;   // fewer may be the low digits of a counter or a clock
constexpr double kModelOverhead = .025;  // on random digits, which is what a pattern may waste

// A run of letters and digits, perhaps joined by the signs of UUIDs and base64.
struct Candidate {
  std::uint32_t start;
  std::uint32_t length;
  std::uint32_t shape;                // its length, the byte before it, and its place in the line
  std::array<std::uint32_t, 2> keys;  // the ends of its longest part
};

constexpr std::array<bool, 256> kInRun = [] {
  std::array<bool, 256> in_run{};
  for (char32_t c = 0; c < 128; ++c)
    in_run.at(c) = is_alphanumeric(c) || c == '+' || c == '/' || c == '-' || c == '_';
  return in_run;
}();

// Where the next run of kShortest or more begins. Looking from the far end passes most bytes unread.
std::size_t find_run(ByteView text, std::size_t from) {
  for (std::size_t known = from; from + kShortest <= text.size();) {
    std::size_t start = from + kShortest;
    while (start > known && kInRun[text[start - 1]]) --start;
    if (start == known) return from;
    known = from + kShortest;
    from = start;
  }
  return text.size();
}

class Candidates {
 public:
  explicit Candidates(ByteView text) : text_(text) {
    for (std::size_t end = 0, start = find_run(text, 0); start < text.size(); start = find_run(text, end)) {
      if (as_text(text).substr(end, start - end).find('\n') != std::string_view::npos) in_line_ = 0;
      for (end = start; end < text.size() && kInRun[text[end]];) ++end;
      add_run(start, end);
    }
    std::ranges::sort(keys_);
  }

  bool is_unique(const Candidate& candidate) const {
    return std::ranges::all_of(candidate.keys, [&](std::uint32_t key) {
      const auto next = std::ranges::lower_bound(keys_, key) + 1;
      return next == keys_.end() || *next != key;
    });
  }

  std::vector<Candidate> all;  // in order, each run before its parts

 private:
  void add_run(std::size_t start, std::size_t end) {
    const std::size_t whole = all.size();
    add(start, end, {});
    std::size_t longest = 0;
    bool has_digit = false;
    for (std::size_t from = start, to = start; from < end; from = ++to) {
      for (; to < end && is_alphanumeric(text_[to]); ++to) has_digit = has_digit || is_digit(text_[to]);
      if (to - from < std::min(std::max<std::size_t>(longest, 1), kShortest)) continue;
      const ByteView part = text_.subspan(from, to - from);
      const std::size_t length = std::min(part.size(), kShortest);
      const std::array keys = {static_cast<std::uint32_t>(hash_bytes(part.first(length)) >> 32),
                               static_cast<std::uint32_t>(hash_bytes(part.last(length)) >> 32)};
      if (part.size() >= longest) longest = part.size(), all[whole].keys = keys;
      if (part.size() >= kShortest && part.size() < end - start) add(from, to, keys);
      keys_.insert(keys_.end(), keys.begin(), keys.begin() + (keys[0] == keys[1] ? 1 : 2));
    }
    if (longest == 0) all.resize(whole);
    in_line_ += has_digit ? 1 : 0;
  }

  void add(std::size_t start, std::size_t end, std::array<std::uint32_t, 2> keys) {
    const auto length = static_cast<std::uint32_t>(end - start);
    const std::uint32_t before = start > 0 ? text_[start - 1] : '\n';
    all.push_back({static_cast<std::uint32_t>(start), length,
                   length << 16 | before << 8 | std::min(in_line_, 15U), keys});
  }

  ByteView text_;
  std::vector<std::uint32_t> keys_;
  std::uint32_t in_line_ = 0;
};

// The bits by which these counts of `size` values can be coded for less than evenly: chi-square, less its
// bias.
double unevenness(const std::array<std::size_t, 64>& counts, std::size_t size) {
  double total = 0;
  double pairs = 0;
  for (const std::size_t count : counts) {
    total += static_cast<double>(count);
    pairs += static_cast<double>(count) * (static_cast<double>(count) - 1);
  }
  return .72 * (pairs * static_cast<double>(size) / (total * (total - 1)) - 1);
}

struct PlaceFit {
  std::uint8_t place = 0;
  std::size_t bits = 0;
  double gain = -1e9;
};

// A few strangers among the samples stay in the text.
PlaceFit fit_place(const std::vector<ByteView>& samples, std::size_t at) {
  const auto covers = [&](std::uint8_t place) {
    return static_cast<std::size_t>(
               std::ranges::count_if(samples, [&](ByteView each) { return digit_of(place, each[at]) < 0; })) *
               50 <=
           samples.size();
  };
  if (const std::uint8_t c = samples[samples.size() / 2][at]; covers(c)) return {c, 0, 0};
  for (std::size_t set = 0; set < kDigitSets.size(); ++set) {
    const auto place = static_cast<std::uint8_t>(kFirstDigitSet + set);
    if (!covers(place)) continue;
    const std::size_t size = kDigitSets[set].size();
    std::array<std::size_t, 64> digits{};
    std::array<std::size_t, 64> steps{};  // from the one before, which gives counters and sorted lists away
    std::size_t last = 0;
    for (const ByteView sample : samples) {
      const auto digit = static_cast<std::size_t>(std::max(digit_of(place, sample[at]), 0));
      ++digits.at(digit);
      ++steps.at((digit + size - std::exchange(last, digit)) % size);
    }
    const std::size_t bits = std::bit_width(size) - 1;
    return {place, bits,
            kModelOverhead * static_cast<double>(bits) -
                std::max(unevenness(digits, size), unevenness(steps, size))};
  }
  return {};
}

// Of the end of the samples, as much as is better taken out. Empty if that is too little.
Bytes pattern_of(const std::vector<ByteView>& samples) {
  constexpr double kHopelessBits = -8;
  Bytes backwards;
  std::size_t bits = 0;
  std::size_t length = 0;
  double gain = 0;
  double best = 0;
  for (std::size_t at = samples.front().size(); at-- > 0 && gain > best + kHopelessBits;) {
    const PlaceFit fit = fit_place(samples, at);
    backwards.push_back(fit.place);
    bits += fit.bits;
    gain += fit.gain;
    if (fit.bits > 0 && gain > best - .25 && gain > 0 && bits >= kLeastBits)
      length = backwards.size(), best = std::max(best, gain);
  }
  backwards.resize(length);
  return {backwards.rbegin(), backwards.rend()};
}

bool fits(ByteView identifier, ByteView pattern) {
  return std::ranges::equal(pattern, identifier,
                            [](std::uint8_t place, std::uint8_t c) { return digit_of(place, c) >= 0; });
}

// Gives patterns to the placeholders that the text does not hold, and says which one each shape has.
std::map<std::uint32_t, std::uint8_t> choose_patterns(ByteView text, const Candidates& candidates,
                                                      Identifiers& identifiers) {
  std::map<std::uint32_t, std::vector<ByteView>> by_shape;
  for (const Candidate& each : candidates.all) {
    if (each.length > kLongestIdentifier) continue;
    std::vector<ByteView>& samples = by_shape[each.shape];
    if (samples.size() < kMostSamples && candidates.is_unique(each))
      samples.push_back(text.subspan(each.start, each.length));
  }
  std::map<std::uint32_t, std::uint8_t> placeholders;
  auto& patterns = identifiers.patterns;
  std::uint8_t unused = 1;
  for (const auto& [shape, samples] : by_shape) {
    const Bytes pattern = samples.size() >= kLeastAlike ? pattern_of(samples) : Bytes();
    if (pattern.empty()) continue;
    if (std::ranges::find(patterns, pattern) == patterns.end()) {
      // Line ends and tabs would mislead the model.
      while (unused < kPlaceholders &&
             ((unused >= '\t' && unused <= '\r') ||
              as_text(text).find(static_cast<char>(unused)) != std::string_view::npos))
        ++unused;
      if (unused == kPlaceholders) continue;
      patterns.at(unused++) = pattern;
    }
    placeholders[shape] = static_cast<std::uint8_t>(std::ranges::find(patterns, pattern) - patterns.begin());
  }
  return placeholders;
}

}  // namespace

std::optional<TextWithPlaceholders> take_identifiers(ByteView text) {
  const Candidates candidates(text);
  TextWithPlaceholders taken;
  const std::map<std::uint32_t, std::uint8_t> placeholders =
      choose_patterns(text, candidates, taken.identifiers);
  if (placeholders.empty()) return std::nullopt;
  RangeCoder coder = RangeCoder::encoder();
  std::size_t done = 0;
  for (const Candidate& each : candidates.all) {
    const auto placeholder = placeholders.find(each.shape);
    if (placeholder == placeholders.end() || each.start < done) continue;
    const Bytes& pattern = taken.identifiers.patterns.at(placeholder->second);
    const std::size_t start = each.start + each.length - pattern.size();
    const ByteView identifier = text.subspan(start, pattern.size());
    if (!fits(identifier, pattern) || !candidates.is_unique(each)) continue;
    append(taken.text, text.subspan(done, start - done));
    taken.text.push_back(placeholder->second);
    std::array<std::uint8_t, kLongestIdentifier> digits{};
    std::ranges::copy(identifier, digits.begin());
    code_identifier(coder, pattern, digits.data());
    done = each.start + each.length;
  }
  append(taken.text, text.subspan(done));
  taken.identifiers.code = coder.finish();
  return taken;
}

}  // namespace ssmar::codec::text
