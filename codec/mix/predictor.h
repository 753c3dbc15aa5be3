// Codes a token as a guess, or as its path down the vocabulary's tree. See spec/mix.md.
#pragma once

#include <algorithm>
#include <bit>

#include "codec/mix/guesser.h"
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
        forks_(alphabet.size(), false),
        root_(open_fork(0, alphabet.size())) {}

  TokenView seen() const { return contexts_.seen(); }

  void code(RangeCoder& coder, Token token) {
    const auto matched = static_cast<Token>(outlook_.expected[mix::Outlook::kLongMatch]);
    const bool in_run = outlook_.match_length >= model_.thrift.run_length;
    if (in_run && run_goes_on(coder, token == matched)) {
      token = matched;
    } else {
      successors_.prepare(outlook_.contexts.data(), outlook_.expected.data());
      judge_.prepare();
      awake_ = false;
      if (!sure_) wake();  // while the successors arrive from memory
      successors_.open(outlook_.contexts.data());
      token =
          in_run ? walk(coder, token, matched, successors_.exactly(matched)) : guess_or_walk(coder, token);
      successors_.add(token);
    }
    last_ = token;
    if (!sure_) known_.tokens.prefetch(known_.tokens.place_of(token, alphabet_.last_part(token)));
    contexts_.advance(token);
  }

 private:
  using Known = Knowledge<kDesign>;
  using Question = typename Judge<kDesign>::Question;
  using Lists = typename Judge<kDesign>::Lists;
  using Votes = typename Judge<kDesign>::Votes;

  static constexpr std::uint32_t kNoToken = ~0U;

  struct Branch {
    Token split;
    std::uint16_t place;  // of the fork's row, and of the fork; 0 for a leaf
  };

  struct Fork {
    Branch children[2];
    std::uint16_t visits;
    std::uint16_t streak;  // twice the times in a row that it went one way, plus that way

    void count(bool right) {
      const unsigned same = -static_cast<unsigned>((streak & 1) == right);
      streak = static_cast<std::uint16_t>((std::min(streak & ~1U, 0xfffcU) & same) + 2 + right);
      visits += visits < 255;
    }
  };

  // The tokens that are still possible, and the votes of the successors from either end upwards.
  struct Range {
    Votes from_begin, from_end;
    std::uint32_t begin, end;

    // 0 outside, 1 to the left of the split, 2 to the right.
    std::uint32_t side_of(std::uint32_t token, std::uint32_t split) const {
      return static_cast<std::uint32_t>(token - begin < end - begin) << (token >= split);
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

  bool run_goes_on(RangeCoder& coder, bool answer) {
    HitRate& rate = run_rates_[std::bit_width(outlook_.match_length)];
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
    known_.reader->read(
        {known_.tokens.use(last_, alphabet_.last_part(last_)), hint(outlook_.tail),
         hint(Known::kLineHints + outlook_.line),
         hint(Known::kMatchHints + (expected < 0 ? 0 : 1 + group_of(static_cast<Token>(expected))))},
        model_);
  }

  SSMAR_INLINE Token guess_or_walk(RangeCoder& coder, Token token) {
    const auto guess = guesser_.guess(outlook_, successors_);
    judge_.prefetch(guess_line(guess.token));
    sure_ = guess.rate->share > model_.thrift.sleep_above;
    if (!sure_) wake();
    if (guess.rate->share <= model_.thrift.guess_above) {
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
    const Question question{.states = successors_.states(successors_.all() - votes, votes),
                            .row = awake_ ? known_.guesses.use(group, group) : typename Judge<kDesign>::Row{},
                            .is_guess = true,
                            .dense_line = guess_line(guess),
                            .dense_entry = guess & 15U,
                            .depth = awake_,
                            .situation = 0,
                            .path = group >> 3};
    return judge_.decide(coder, question, answer);
  }

  Branch open_fork(std::size_t begin, std::size_t end) {
    if (end - begin < 2) return {};
    const text::Alphabet::Fork fork =
        alphabet_.fork_over(static_cast<Token>(begin), static_cast<Token>(end - 1));
    return {fork.split, known_.forks.place_of(fork.split, fork.trained)};
  }

  SSMAR_INLINE Fork& enter(const Range& range, Branch branch, bool ends_dense_line) {
    Fork& fork = forks_[branch.place];
    if (fork.visits == 0) [[unlikely]] {
      fork = {{open_fork(range.begin, branch.split), open_fork(branch.split, range.end)}, 1, 0};
    }
    for (const Branch child : fork.children) {
      known_.forks.prefetch(child.place);
      __builtin_prefetch(&forks_[child.place]);
      if (ends_dense_line) judge_.prefetch(child.split);
    }
    return fork;
  }

  // `excluded` was guessed and is known not to be the token.
  __attribute__((noinline)) Token walk(RangeCoder& coder, Token token, std::uint32_t excluded,
                                       const Votes& excluded_votes) {
    wake();
    Range range{successors_.all() - excluded_votes, Votes::all(0), 0,
                static_cast<std::uint32_t>(alphabet_.size())};
    Question question{};
    question.dense_line = root_.split;
    question.dense_entry = question.path = 1;
    for (Branch branch = root_; range.end - range.begin > 1;) {
      const std::uint32_t split = branch.split;
      Fork& fork = enter(range, branch, question.dense_entry >= 8);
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
        question.states = successors_.states(range.from_begin - from_split, from_split - range.from_end);
        question.row = known_.forks.at(branch.place);
        question.situation =
            (std::bit_width(fork.visits) - 1) * 4 + (excluded == kNoToken ? 3 : excluded_side);
        right = judge_.decide(coder, question, right);
        question.depth += question.depth < 15;
      }
      fork.count(right);
      range.narrow(split, from_split, right);
      branch = fork.children[right];
      if (question.path < 256) question.path += question.path + right;
      question.dense_entry += question.dense_entry + right;
      if (question.dense_entry >= 16) question.dense_line = branch.split, question.dense_entry = 1;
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
  mix::Table<Fork> forks_;
  HitRate run_rates_[33];
  Branch root_;
  Token last_ = 0;
  bool awake_ = false;
  bool sure_ = false;  // of the last guess
};

}  // namespace ssmar::codec::SSMAR_TARGET
SSMAR_END_TARGET
