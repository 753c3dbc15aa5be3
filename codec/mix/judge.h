#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "codec/mix/knowledge.h"
#include "codec/range_coder.h"

SSMAR_BEGIN_TARGET
namespace ssmar::codec::SSMAR_TARGET {

// Decides yes-or-no questions: gathers the evidence and codes the answer. It learns from them later, while
// the next token's successors are on their way from memory and off the path from one decision to the next.
template <mix::Design kDesign>
class Judge {
 public:
  using Lists = Successors<kDesign.contexts, kDesign.pointers>;
  using Votes = typename Lists::Votes;
  using Row = typename mix::Rows<kDesign.mamba.width>::Row;

  struct Question {
    Votes states;
    Row row;  // none while Mamba sleeps
    bool is_guess;
    // Fifteen questions share a cache line of each dense context.
    std::uint32_t dense_line, dense_entry;
    std::uint32_t depth;      // below 16
    std::uint32_t situation;  // below 32
    std::uint32_t path;       // below 512
  };

  Judge(Knowledge<kDesign>& known, const mix::Outlook& outlook, const mix::Model& model,
        std::size_t token_count)
      : known_(known), outlook_(outlook), model_(model), dense_(model.dense_entries(token_count), true) {
    for (std::size_t k = 0; k < kDesign.contexts; ++k) {
      first_rows_[k] = static_cast<std::uint16_t>(k * Layout::kStates);
      state_masks_[k] = Layout::kStates - 1;
    }
    std::fill_n(state_masks_ + kDesign.contexts, kDesign.pointers, kOneNo | kOneYes);
  }

  // Before the first question about a token.
  SSMAR_INLINE void prepare() {
    learn();
    rate_ = outlook_.records ? model_.rates.record_mixer : model_.rates.mixer;
    for (std::size_t i = 0; i < kDesign.pointers; ++i) {
      const std::uint32_t confidence = outlook_.confidence[i];  // goes around the two bits of the state
      first_rows_[kDesign.contexts + i] =
          static_cast<std::uint16_t>(Layout::kPointer + i * 256 + (confidence & 3) * 2 + confidence / 4 * 16);
    }
  }

  SSMAR_INLINE void prefetch(std::uint32_t dense_line) const {
    for (std::size_t i = 0; i != kDesign.dense; ++i) __builtin_prefetch(line_of(i, dense_line));
  }

  SSMAR_INLINE bool decide(RangeCoder& coder, const Question& question, bool answer) {
    if (case_count_ == kMostCases) [[unlikely]]
      learn();
    Case& c = cases_[case_count_];
    c.row = question.row;
    const float logit = c.row.weights != nullptr ? clamp(known_.reader->ask(c.row), -12.F, 12.F) : 0.F;
    ((question.states & Votes::load(state_masks_)) + Votes::load(first_rows_)).store(c.mixer.picks);
    std::uint16_t* pick = c.mixer.picks + kDesign.contexts + kDesign.pointers;
    int offset = 0;
    SSMAR_UNROLL
    for (std::size_t i = 0; i != kDesign.dense; ++i) {
      c.dense[i] = line_of(i, question.dense_line) + (question.dense_entry ^ (outlook_.dense[i] >> 28 & 15));
      offset += c.dense[i]->offset;
      *pick++ = Layout::kDense + i * 256 + c.dense[i]->history;
    }
    *pick++ = Layout::kSituation + question.situation * 16 + question.depth;
    *pick++ = Layout::kPath + question.path;
    *pick++ = Layout::kByte + outlook_.last_byte * 2 + (question.depth > 3);
    *pick = Layout::kLogit + static_cast<int>(logit * 2.5F + 32.F);
    c.mixer.table = known_.mixer_row(outlook_.records * 2 + question.is_guess, 0);
    c.mixer.slopes = Layout::kSlopes + question.depth * 2;
    c.mixer.inputs[0] = logit;
    c.mixer.inputs[1] = logit + static_cast<float>(offset) * kOffsetUnit;

    const Squash::Point mixed = squash_(c.mixer.mix());
    c.answer = coder.code(mixed.chance, answer);
    c.error = static_cast<float>(c.answer) - mixed.probability;
    case_count_ += c.error * c.error > model_.thrift.least_squared_error;
    return c.answer;
  }

  // Must come before Mamba reads on.
  __attribute__((noinline)) void learn() {
    for (const Case& c : std::span(cases_, std::exchange(case_count_, 0))) {
      c.mixer.correct(c.error, rate_);
      const auto error_of = [&](float logit) {
        return static_cast<float>(c.answer) - squash_(logit).probability;
      };
      if (c.row.weights != nullptr) {
        known_.reader->correct(c.row, c.error * .625F + error_of(c.mixer.inputs[0]) * .375F,
                               model_.rates.fork);
      }
      const auto nudge = static_cast<int>(error_of(c.mixer.inputs[1]) * kOffsetRate);
      SSMAR_UNROLL
      for (Dense* entry : c.dense) {
        const unsigned history = std::max<unsigned>(entry->history, 1) * 2 + c.answer;
        *entry = {static_cast<std::int16_t>(std::clamp(entry->offset + nudge, -32767, 32767)),
                  static_cast<std::uint16_t>((history & 255) | (history >> 1 & 128))};
      }
    }
  }

 private:
  using Layout = MixerLayout<kDesign>;
  static constexpr std::size_t kMostCases = 32;
  static constexpr std::uint16_t kOneNo = 1, kOneYes = 8;  // in a state
  static constexpr float kOffsetUnit = 1.F / 4096;
  static constexpr float kOffsetRate = 1024.F / std::max<std::size_t>(kDesign.dense, 1);

  // What a short context has seen of one question, however long ago.
  struct Dense {
    std::int16_t offset;    // a correction to Mamba's logit
    std::uint16_t history;  // the last seven answers, behind a leading 1
  };

  // A decided question that is yet to be learned from.
  struct Case {
    Mixer<kDesign.mixer_width, kDesign.contexts + kDesign.pointers + kDesign.dense + 4> mixer;
    Row row;
    std::array<Dense*, kDesign.dense> dense;
    float error;
    bool answer;
  };

  Dense* line_of(std::size_t i, std::uint32_t line) const {
    return &dense_[((outlook_.dense[i] >> 32) + line * 0x9e3779b1U) * 16 & (dense_.size() - 1)];
  }

  Knowledge<kDesign>& known_;
  const mix::Outlook& outlook_;
  const mix::Model model_;
  mix::Table<Dense> dense_;
  Squash squash_;
  std::uint16_t first_rows_[Lists::kLanes] = {};
  std::uint16_t state_masks_[Lists::kLanes] = {};
  float rate_ = 0;
  std::size_t case_count_ = 0;
  Case cases_[kMostCases];
};

}  // namespace ssmar::codec::SSMAR_TARGET
SSMAR_END_TARGET
