#include "codec/mix/model.h"

#include <algorithm>
#include <bit>

#include "codec/models/built_in.h"

namespace ssmar::codec::mix {
namespace {

constexpr Design design_of(Level level, std::size_t generation = 1) {
  return kDesigns.at(3 * (generation - 1) + static_cast<std::size_t>(level));
}

// Rates fall as Mamba gets wider. From a random start everything learns faster.
constexpr Rates trained(Level level) {
  const auto width = static_cast<float>(design_of(level).mamba.width);
  return {.mamba = .03F / width,
          .embedding = .3F,
          .fork = 3.5F / width,
          .mixer = .0015F,
          .record_mixer = .006F,
          .eagerness = .02F};
}

constexpr Rates untrained(Level level) {
  const auto width = static_cast<float>(design_of(level).mamba.width);
  return {.mamba = .1F / width,
          .embedding = .5F,
          .fork = 2.5F / width,
          .mixer = .002F,
          .record_mixer = .006F,
          .eagerness = kMostEagerness};
}

constexpr Thrift kFast{.guess_above = .2F,
                       .sleep_above = .6F,
                       .least_squared_error = 5e-4F,
                       .run_length = 128,
                       .streak = 80,
                       .training_cycle = 16,
                       .slot_bits = 19};
constexpr Thrift kDefault{.guess_above = .25F,
                          .sleep_above = .95F,
                          .least_squared_error = 1e-6F,
                          .run_length = 2048,
                          .streak = 300,
                          .training_cycle = 1,
                          .slot_bits = 23};
constexpr Thrift kMax{.guess_above = .3F,
                      .sleep_above = .998F,
                      .least_squared_error = 0,
                      .run_length = 4096,
                      .streak = 2000,
                      .training_cycle = 1,
                      .slot_bits = 25};

// A trained mixer wastes little on a doubtful guess.
constexpr Thrift kTrainedMax = [] {
  Thrift thrift = kMax;
  thrift.guess_above = .08F;
  thrift.sleep_above = .99F;
  return thrift;
}();

constexpr Model first_generation(Level level, ByteView (*prior)(), const Thrift& thrift,
                                 std::size_t crowding) {
  return {level,
          design_of(level),
          built_in::vocabulary_1,
          prior,
          prior != nullptr ? trained(level) : untrained(level),
          thrift,
          crowding};
}

constexpr Model second_generation(Level level, Unit unit, ByteView (*prior)()) {
  const bool of_letters = unit == Unit::kLetters;
  Model model = first_generation(level, prior,
                                 std::array{kFast, kDefault, kTrainedMax}.at(static_cast<std::size_t>(level)),
                                 level == Level::kMax ? 1 : 4);
  model.vocabulary = of_letters ? built_in::letters_1 : built_in::vocabulary_1;
  model.unit = unit;
  model.generation = 2;
  if (level == Level::kMax) return model;

  model.design = design_of(level, 2);
  model.rates.mixer = .003F;
  model.rates.record_mixer = .0075F;
  model.rates.mamba *= .5F;
  model.rates.fork *= level == Level::kFast ? .9F : .7F;
  model.rates.fork_in_records = 2;
  model.rates.embedding = .4F;
  model.rates.shortcut = .9F;
  Thrift& thrift = model.thrift;
  if (level == Level::kFast) {
    thrift.guess_above = .3F;
    thrift.least_squared_error = 5e-5F;
    thrift.sleep_above = .4F;
    thrift.late_slowing = 4;
    thrift.habit = 16;
    thrift.short_match = of_letters;
    thrift.mixer_cycle = of_letters ? 1 : 4;
    thrift.training_cycle = 8;
    model.crowding = 2;
  } else {
    thrift.habit = 96;
    thrift.mixer_cycle = of_letters ? 1 : 2;
    thrift.training_cycle = 4;
    thrift.sleep_above = .85F;
    thrift.guess_above_in_records = .4F;
  }
  return model;
}

constexpr Model kModels[] = {
    first_generation(Level::kFast, nullptr, kFast, 1),
    first_generation(Level::kDefault, nullptr, kDefault, 1),
    first_generation(Level::kMax, nullptr, kMax, 1),
    first_generation(Level::kFast, built_in::prior_fast_1, kFast, 4),
    first_generation(Level::kDefault, built_in::prior_default_1, kDefault, 4),
    first_generation(Level::kMax, built_in::prior_max_1, kTrainedMax, 1),
    second_generation(Level::kFast, Unit::kWords, built_in::prior_fast_2),
    second_generation(Level::kDefault, Unit::kWords, built_in::prior_default_2),
    second_generation(Level::kMax, Unit::kWords, built_in::prior_max_1),
    second_generation(Level::kFast, Unit::kLetters, built_in::prior_fast_letters_1),
    second_generation(Level::kDefault, Unit::kLetters, built_in::prior_default_letters_1),
    second_generation(Level::kMax, Unit::kLetters, built_in::prior_max_letters_1),
};

std::size_t table_size(std::size_t wanted, std::size_t crowding, std::uint32_t least_bits,
                       std::uint32_t most_bits) {
  constexpr std::size_t kLarge = std::size_t{1} << 17;
  wanted = std::max(wanted / crowding, std::min(wanted, kLarge));
  return std::bit_ceil(std::clamp(wanted, std::size_t{1} << least_bits, std::size_t{1} << most_bits));
}

}  // namespace

std::size_t Model::successor_slots(std::size_t token_count) const {
  return table_size(token_count * (design.contexts / 3), crowding, 12, thrift.slot_bits);
}

std::size_t Model::dense_entries(std::size_t token_count) const {
  return table_size(token_count * design.dense * 3, crowding, 16, thrift.slot_bits + 1);
}

std::size_t Model::match_slots(std::size_t token_count) const {
  return table_size(token_count, crowding, 10, std::min(thrift.slot_bits, 22U));
}

std::span<const Model> models() { return kModels; }

std::uint8_t model_for(Level level, bool prior, Unit unit) {
  return static_cast<std::uint8_t>(static_cast<int>(level) + (!prior ? 0 : unit == Unit::kWords ? 6 : 9));
}

}  // namespace ssmar::codec::mix
