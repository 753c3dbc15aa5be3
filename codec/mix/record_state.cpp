#include "codec/mix/record_state.h"

#include <utility>

#include "codec/text/hash.h"

namespace ssmar::codec::mix {

bool Fields::advance(Token token, ByteView spelling, TokenKind kind, std::uint64_t word) {
  bool ends = false;
  if (kind == TokenKind::kGap) {
    for (const std::uint8_t c : spelling) {
      quoted_ ^= c == '"';
      if (c == '\n') {
        key_ = delimiters_ = 0;
        quoted_ = false;
        is_spaced_ = splits_at_spaces_ && std::exchange(delimiters_in_line_, 0) < 2;
      } else if ((c == ':' || c == '=') && word != 0 && !quoted_) {
        key_ = word;
        delimiters_ = 0;
        ++delimiters_in_line_;
      } else if (c == '\t' || ((c == ',' || c == '|' || c == ';') && !quoted_)) {
        ++delimiters_;
        ++delimiters_in_line_;
      } else if (c == ' ' && is_spaced_ && !quoted_ && !ends) {
        ++delimiters_;
      } else {
        continue;
      }
      ends = true;
    }
  }
  if (!ends) {
    value = hash(value, token);
    if (++length_ <= 3) start_ = value;
    return false;
  }
  magnitudes_[count_ % 4] = static_cast<std::uint32_t>(hash(start_, std::exchange(length_, 0)) >> 32);
  score_causes();
  id = hash(key_, delimiters_);
  value = 0;
  choose_causes();
  return true;
}

void Fields::score_causes() {
  const auto outcome = static_cast<std::uint8_t>(value >> 56);
  const auto field = static_cast<std::uint32_t>(id >> 32);
  Scores& scores = scores_[id >> 54];
  std::uint8_t* guesses = &guesses_[0];
  std::array<std::uint8_t, kLags> right{};
  for (std::uint32_t lag = 0; lag < kLags; ++lag) {
    std::uint8_t& guess =
        guesses[(field + lag * 0x9e3779b1U + static_cast<std::uint32_t>(earlier(lag))) >> 14];
    right[lag] = guess == outcome ? 7 : 0;
    guess = outcome;
  }
  for (std::uint32_t lag = 0; lag < kLags; ++lag)
    scores[lag] += right[lag] - (scores[lag] + (count_ & 31)) / 32;
  values_[count_++ % kLags] = static_cast<std::uint32_t>(value >> 32);
}

void Fields::choose_causes() {
  const Scores& scores = scores_[id >> 54];
  std::array<std::uint16_t, kLags> ranks{};
  for (std::uint32_t lag = 0; lag < kLags; ++lag)
    ranks[lag] = static_cast<std::uint16_t>(scores[lag] * kLags + (kLags - 1 - lag));
  for (std::uint64_t& cause : causes) {
    std::uint16_t best = 0;
    for (const std::uint16_t rank : ranks) best = std::max(best, rank);
    const std::uint32_t lag = kLags - 1 - best % kLags;
    ranks[lag] = 0;
    cause = earlier(lag);
  }
}

void Anchors::advance(const Token* seen, std::uint32_t count, Step step, std::uint64_t field) {
  const Token token = seen[count - 1];
  above.follow(seen, token);
  copy.follow(seen, token);
  if (step.in_number || number == 0) {
    above_right_ = above_right_ && above.length > 0;
    copy_right_ = copy_right_ && copy.length > 0;
  }
  if (step.in_number) {
    number = hash(number, token);
    return;
  }
  finish_item(token);
  lines[0] = hash(lines[0], token);
  if (step.new_line) lines = {0, lines[0], lines[1]};

  constexpr std::uint64_t kThreeTokens = 0xffffffffffff;
  skeleton_ = step.new_field ? 0 : (skeleton_ << 16 | token) & kThreeTokens;
  anchor = hash(field, skeleton_);
  Place& place = places_[anchor >> 48];
  above = {place.at, 0, 0};
  above_record = place.record;
  above_item = place.item;
  place.at = count;

  outline_ = step.new_field ? 0 : hash(outline_, step.is_gap ? token + 1 : 0);
  slot_ = static_cast<std::uint16_t>(hash(field, outline_) >> 48);
  Slot& slot = slots_[slot_];
  copy_record = slot.record;
  const std::uint32_t source = slot.source == 0 ? 0 : slots_[slot.source].at;
  if (source != 0 && source != copy.at && (copy.length == 0 || step.new_field || (copy_record & 1) != 0))
    copy = {source, 0, 0};
  copy.outcomes = 0;
  slot.at = count;
  above_right_ = copy_right_ = true;
}

void Anchors::finish_item(Token token) {
  const auto item = static_cast<std::uint16_t>((number != 0 ? number : hash(0, token)) >> 48);
  if (number != 0) numbers = {number, numbers[0]};
  number = 0;
  Place& place = places_[anchor >> 48];
  place.item = item;
  place.record = static_cast<std::uint8_t>(place.record << 1 | above_right_);
  Slot& slot = slots_[slot_];
  slot.record = static_cast<std::uint8_t>(slot.record << 1 | copy_right_);
  if ((slot.record & 3) == 0 && sources_[item] != slot_) slot.source = sources_[item];
  sources_[item] = slot_;
}

}  // namespace ssmar::codec::mix
