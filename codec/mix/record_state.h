// What logs, CSV and JSON have that prose lacks: fields that echo the record before, copy another field, or
// follow from one. See spec/contexts.md.
#pragma once

#include <array>
#include <cstdint>

#include "codec/mix/match_model.h"
#include "codec/mix/token_kind.h"

namespace ssmar::codec::mix {

// Which field the text is in: the key in force and the delimiters since.
class Fields {
 public:
  std::uint64_t id = 0;
  std::uint64_t value = 0;                // a hash of its tokens so far
  std::array<std::uint64_t, 2> causes{};  // the earlier values that have foretold this field best

  // With `splits_at_spaces`, spaces part the fields of a line that follows one with few other delimiters.
  explicit Fields(bool splits_at_spaces)
      : splits_at_spaces_(splits_at_spaces), guesses_(std::size_t{1} << 18), scores_(1024) {}

  // Returns whether a new field starts. `word` is the word just before a gap, or 0.
  bool advance(Token token, ByteView spelling, TokenKind kind, std::uint64_t word);
  std::uint64_t earlier(std::uint32_t lag) const { return values_[(count_ - 1 - lag) % kLags]; }
  // The length and start of one of the last four values: of a number, roughly its size.
  std::uint64_t magnitude(std::uint32_t lag) const { return magnitudes_[(count_ - 1 - lag) % 4]; }

 private:
  static constexpr std::uint32_t kLags = 32;
  using Scores = std::array<std::uint8_t, kLags>;

  void score_causes();
  void choose_causes();

  bool splits_at_spaces_;
  std::uint32_t delimiters_in_line_ = 0;
  bool is_spaced_ = false;
  std::uint32_t length_ = 0;  // of the value, in tokens
  std::uint64_t start_ = 0;
  std::array<std::uint32_t, 4> magnitudes_{};
  std::uint64_t key_ = 0;
  std::uint32_t delimiters_ = 0;
  bool quoted_ = false;
  std::array<std::uint32_t, kLags> values_{};
  std::uint32_t count_ = 0;
  Table<std::uint8_t> guesses_;  // by field, lag and the value there: the value that came
  Table<Scores> scores_;         // by field and lag: how often that was right
};

// An anchor is a place in a record, known by its field and the words and gaps so far. An item is what follows
// an anchor: a number, or else one token.
class Anchors {
 public:
  struct Step {
    bool is_gap;
    bool in_number;
    bool new_field;
    bool new_line;
  };

  std::uint64_t anchor = 0;
  Pointer above;                  // this anchor in the last record that had it
  Pointer copy;                   // in the present record, the place that this one copied last time
  std::uint8_t above_record = 0;  // how each did here the last few times: 1 bits for right
  std::uint8_t copy_record = 0;
  std::uint16_t above_item = 0;
  std::uint64_t number = 0;                // the digits so far
  std::array<std::uint64_t, 2> numbers{};  // the last whole ones
  std::array<std::uint64_t, 3> lines{};    // this line so far and those before, without their numbers

  Anchors() : places_(std::size_t{1} << 16), slots_(std::size_t{1} << 16), sources_(std::size_t{1} << 16) {}

  void advance(const Token* seen, std::uint32_t count, Step step, std::uint64_t field);

 private:
  struct Place {
    std::uint32_t at;
    std::uint16_t item;
    std::uint8_t record;
  };

  // An anchor with all its words alike, so that a copy is learned once for all of them.
  struct Slot {
    std::uint32_t at;
    std::uint16_t source;
    std::uint8_t record;
  };

  void finish_item(Token token);

  Table<Place> places_;
  Table<Slot> slots_;
  Table<std::uint16_t> sources_;  // by item: the slot where it last stood
  std::uint64_t skeleton_ = 0;
  std::uint64_t outline_ = 0;
  std::uint16_t slot_ = 0;
  bool above_right_ = false;
  bool copy_right_ = false;
};

}  // namespace ssmar::codec::mix
