// Codes a token as a guess, or as its path down the vocabulary's tree. See spec/mix.md.
#pragma once

#include <algorithm>
#include <bit>
#include <functional>
#include <numeric>

#include "codec/mix/guesser.h"
#include "codec/mix/habits.h"
#include "codec/mix/judge.h"

SSMAR_BEGIN_TARGET
namespace ssmar::codec::SSMAR_TARGET {

// Encoder and decoder share this loop: an encoder writes the token or answer that it is given, and a decoder
// ignores that and returns the one it reads.
template <mix::Design kDesign>
class Predictor {
 public:
  Predictor(const text::Alphabet& alphabet, std::size_t token_count, const mix::Model& model,
            Knowledge<kDesign>& known)
      : alphabet_(alphabet),
        model_(model),
        known_(known),
        contexts_(alphabet, token_count, model),
        outlook_(contexts_.outlook()),
        successors_(model.successor_slots(token_count)),
        judge_(known, outlook_, model, token_count),
        root_(open_fork(0, alphabet.size())) {
    for (auto& row : known.forks.used()) row.fork = {};
  }

  TokenView seen() const { return contexts_.seen(); }

  void code(RangeCoder& coder, Token token) {
    mix::Habits::Habit* const habit =
        model_.thrift.habit > 0 && outlook_.records ? &habits_.at(contexts_.place_in_record()) : nullptr;
    const bool by_habit = habit != nullptr && habit->streak >= model_.thrift.habit;
    const Token matched =
        by_habit ? habit->token : static_cast<Token>(outlook_.expected[mix::Outlook::kLongMatch]);
    const bool in_run = by_habit || outlook_.match_length >= model_.thrift.run_length;
    if (in_run &&
        goes_on(coder, by_habit ? habit_rate(*habit) : run_rates_[std::bit_width(outlook_.match_length)],
                token == matched)) {
      token = matched;
    } else {
      contexts_.look();
      successors_.prepare(outlook_.contexts.data(), outlook_.expected.data());
      judge_.prepare();
      awake_ = false;
      if (!sure_) wake();  // while the successors arrive from memory
      successors_.open(outlook_.contexts.data());
      token =
          in_run ? walk(coder, token, matched, successors_.exactly(matched)) : guess_or_walk(coder, token);
      successors_.add(token);
    }
    if (habit != nullptr) habit->note(token);
    last_ = token;
    if (!sure_) known_.tokens.prefetch(known_.tokens.place_of(token, alphabet_.last_part(token)));
    if (kDesign.phrases > 0) {
      phrase_ = contexts_.phrase_with(token) & (known_.phrases.size() - 1);
      if (!sure_) known_.phrases.prefetch(known_.phrases.place_of(phrase_, phrase_));
    }
    contexts_.advance(token);
  }

 private:
  using Known = Knowledge<kDesign>;
  using Question = typename Judge<kDesign>::Question;
  using Lists = typename Judge<kDesign>::Lists;
  using Votes = typename Judge<kDesign>::Votes;

  static constexpr std::uint32_t kNoToken = ~0U;

  using Branch = mix::Branch;
  using Fork = mix::Fork;

  // The tokens that are still possible, and the votes of the successors from either end upwards.
  struct Range {
    Votes from_begin, from_end;
    std::uint32_t begin, end;

    // 0 outside, 1 to the left of the split, 2 to the right.
    std::uint32_t side_of(std::uint32_t token, std::uint32_t split) const {
      return static_cast<std::uint32_t>(token - begin < end - begin) << (token >= split);
    }

    SSMAR_INLINE bool has_no_votes() const {
      const auto words =
          __builtin_bit_cast(std::array<std::uint64_t, sizeof(Votes) / 8>, from_begin - from_end);
      return std::accumulate(words.begin(), words.end(), std::uint64_t{0}, std::bit_or()) == 0;
    }

    // By masks, because a branch on the answer would be mispredicted as often as the model is.
    SSMAR_INLINE void narrow(std::uint32_t split, const Votes& from_split, bool right) {
      const std::uint32_t mask = -static_cast<std::uint32_t>(right);
      begin += (split - begin) & mask;
      end = split + ((end - split) & mask);
      from_begin -= (from_begin - from_split) & static_cast<std::uint16_t>(mask);
      from_end = from_split - ((from_split - from_end) & static_cast<std::uint16_t>(mask));
    }
  };

  HitRate& habit_rate(mix::Habits::Habit habit) {
    const auto agrees = [&](mix::Outlook::Source source) { return outlook_.expected[source] == habit.token; };
    return habit_rates_[std::bit_width(habit.streak)]
                       [agrees(mix::Outlook::kLongMatch) * 2 + agrees(mix::Outlook::kShortMatch)];
  }

  static bool goes_on(RangeCoder& coder, HitRate& rate, bool answer) {
    answer = coder.code(static_cast<Chance>(rate.share * 65534.F) + 1, answer);
    rate.update(answer, 30000);
    return answer;
  }

  static std::uint32_t guess_line(Token guess) { return 0x10000U + (guess >> 4); }

  std::uint32_t group_of(Token token) const { return alphabet_.last_part(token) >> Known::kGroupBits; }

  // Mamba sleeps through what the tables already predict.
  SSMAR_INLINE void wake() {
    if (!awake_) read();
  }

  __attribute__((noinline)) void read() {
    awake_ = true;
    judge_.prefetch(root_.split);
    const int expected =
        outlook_.expected[outlook_.match_length > 0 ? mix::Outlook::kLongMatch : mix::Outlook::kShortMatch];
    const auto hint = [this](std::size_t row) { return known_.hints.use(row, row); };
    typename Reader<kDesign>::Inputs inputs = {
        known_.tokens.use(last_, alphabet_.last_part(last_)), hint(outlook_.tail),
        hint(Known::kLineHints + outlook_.line),
        hint(Known::kMatchHints + (expected < 0 ? 0 : 1 + group_of(static_cast<Token>(expected))))};
    if (kDesign.phrases > 0) inputs.back() = known_.phrases.use(phrase_, phrase_);
    known_.reader->read(inputs, model_);
  }

  SSMAR_INLINE Token guess_or_walk(RangeCoder& coder, Token token) {
    const auto guess = guesser_.guess(outlook_, successors_);
    judge_.prefetch(guess_line(guess.token));
    sure_ = guess.rate->share > model_.thrift.sleep_above;
    if (!sure_) wake();
    if (guess.rate->share <=
        model_.thrift.guess_above * (outlook_.records ? model_.thrift.guess_above_in_records : 1)) {
      token = walk(coder, token, kNoToken, Votes::all(0));
    } else if (ask_guess(coder, guess.token, guess.votes, token == guess.token)) {
      token = guess.token;
    } else {
      token = walk(coder, token, guess.token, guess.votes);
    }
    guess.rate->update(token == guess.token, 200);
    return token;
  }

  SSMAR_INLINE bool ask_guess(RangeCoder& coder, Token guess, const Votes& votes, bool answer) {
    const std::uint32_t group = group_of(guess);
    const Question question{.row = awake_ ? known_.guesses.use(group, group) : nullptr,
                            .dense_lines = judge_.dense_lines(guess_line(guess)),
                            .dense_entry = guess & 15U,
                            .depth = awake_,
                            .situation = 0,
                            .path = group >> 3};
    return judge_.template decide<true>(coder, question, successors_.states(successors_.all() - votes, votes),
                                        answer);
  }

  Branch open_fork(std::size_t begin, std::size_t end) {
    if (end - begin < 2) return {};
    const text::Alphabet::Fork fork =
        alphabet_.fork_over(static_cast<Token>(begin), static_cast<Token>(end - 1));
    return {fork.split, known_.forks.place_of(fork.split, fork.trained)};
  }

  SSMAR_INLINE Fork& enter(std::uint32_t begin, std::uint32_t end, Branch branch, bool ends_dense_line) {
    Fork& fork = known_.forks.at(branch.place)->fork;
    if (fork.visits == 0) [[unlikely]] {
      fork = {{open_fork(begin, branch.split), open_fork(branch.split, end)}, 1, 0};
    }
    for (const Branch child : fork.children) {
      known_.forks.prefetch(child.place);
      if (ends_dense_line) judge_.prefetch(child.split);
    }
    return fork;
  }

  SSMAR_INLINE Token walk_by_mamba(RangeCoder& coder, Token token, std::uint32_t begin, std::uint32_t end,
                                   Branch branch) {
    while (end - begin > 1) {
      const std::uint32_t split = branch.split;
      const Fork& fork = enter(begin, end, branch, false);
      const bool right = judge_.decide_by_mamba(coder, known_.forks.at(branch.place), token >= split);
      const std::uint32_t mask = -static_cast<std::uint32_t>(right);
      begin += (split - begin) & mask;
      end = split + ((end - split) & mask);
      branch = fork.children[right];
    }
    return static_cast<Token>(begin);
  }

  // `excluded` was guessed and is known not to be the token.
  __attribute__((noinline)) Token walk(RangeCoder& coder, Token token, std::uint32_t excluded,
                                       const Votes& excluded_votes) {
    wake();
    Range range{successors_.all() - excluded_votes, Votes::all(0), 0,
                static_cast<std::uint32_t>(alphabet_.size())};
    Question question{};
    question.dense_lines = judge_.dense_lines(root_.split);
    question.dense_entry = question.path = 1;
    for (Branch branch = root_; range.end - range.begin > 1;) {
      if (kDesign.mixes_only_votes && range.has_no_votes() && range.side_of(excluded, 0) == 0)
        return walk_by_mamba(coder, token, range.begin, range.end, branch);
      const std::uint32_t split = branch.split;
      Fork& fork = enter(range.begin, range.end, branch, question.dense_entry >= 8);
      const Votes from_split =
          successors_.at_least(static_cast<Token>(split)) -
          (excluded_votes & static_cast<std::uint16_t>(-static_cast<int>(excluded >= split)));
      const std::uint32_t excluded_side = range.side_of(excluded, split);
      const std::uint32_t lone_sides = (split - range.begin == 1) + 2 * (range.end - split == 1);
      bool right = token >= split;
      if ((excluded_side & lone_sides) != 0) [[unlikely]] {
        right = excluded_side == 1;
      } else if (fork.streak / 2U >= model_.thrift.streak) {
        const Chance change = 65536U / fork.streak;
        right = coder.code((fork.streak & 1) != 0 ? 65536 - change : change, right);
      } else {
        question.row = known_.forks.at(branch.place);
        question.situation =
            (std::bit_width(fork.visits) - 1) * 4 + (excluded == kNoToken ? 3 : excluded_side);
        right = judge_.template decide<false>(
            coder, question, successors_.states(range.from_begin - from_split, from_split - range.from_end),
            right);
        question.depth += question.depth < 15;
      }
      fork.count(right);
      range.narrow(split, from_split, right);
      branch = fork.children[right];
      if (question.path < 256) question.path += question.path + right;
      question.dense_entry += question.dense_entry + right;
      if (question.dense_entry >= 16)
        question.dense_lines = judge_.dense_lines(branch.split), question.dense_entry = 1;
    }
    return static_cast<Token>(range.begin);
  }

  const text::Alphabet& alphabet_;
  const mix::Model model_;
  Known& known_;
  mix::Contexts contexts_;
  const mix::Outlook& outlook_;
  Lists successors_;
  Guesser<Lists> guesser_;
  Judge<kDesign> judge_;
  mix::Habits habits_;
  HitRate run_rates_[33];
  HitRate habit_rates_[17][4];
  Branch root_;
  Token last_ = 0;
  std::size_t phrase_ = 0;
  bool awake_ = false;
  bool sure_ = false;  // of the last guess
};

}  // namespace ssmar::codec::SSMAR_TARGET
SSMAR_END_TARGET
