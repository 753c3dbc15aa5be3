#pragma once

#include <cstddef>
#include <cstdint>

#include "codec/math/functions.h"
#include "codec/math/linear.h"
#include "codec/range_coder.h"

SSMAR_BEGIN_TARGET
namespace ssmar::codec::SSMAR_TARGET {

// The logistic function as a table, since it lies on the path from one decision to the next.
class Squash {
 public:
  struct Point {
    float probability;
    Chance chance;
  };

  Squash() {
    for (std::size_t i = 0; i < kSize; ++i) {
      const float logit = (static_cast<float>(i) + .5F) / kSteps - kLimit;
      const float probability = sigmoid(Floats<4>::all(logit))[0];
      points_[i] = {probability, static_cast<Chance>(probability * 65535.F) + 1};
    }
  }

  SSMAR_INLINE Point operator()(float logit) const {
    return points_[static_cast<int>(clamp(logit * kSteps + kLimit * kSteps, 0.F, kSize - 1.F))];
  }

 private:
  static constexpr float kLimit = 12;
  static constexpr float kSteps = 32;
  static constexpr auto kSize = static_cast<std::size_t>(2 * kLimit * kSteps);

  Point points_[kSize];
};

// A small network that weighs all the evidence on one question. Each piece of evidence picks a row, and the
// rows are added: the lower half of the sum is the logits of a few experts, the upper half their weights.
// Picking a row costs what looking up a probability would, and all rows share one gradient.
//
// The last expert has a fixed weight, so the mixer can never fall silent. That frees a row's last lane to
// hold its eagerness: an extra learning rate that fades with use, so that a rare row learns quickly.
template <std::size_t kWidth, std::size_t kPicks>
class Mixer {
 public:
  float* table;
  alignas(64) std::uint16_t picks[kPicks + 8];  // with room for the spare lanes of a vector
  std::uint16_t slopes;                         // the first of two rows, which `inputs` are multiplied by
  float inputs[2];

  SSMAR_INLINE float mix() {
    asm("" : "+m"(picks));  // loading a lane from memory is quicker than extracting it from a register
    Row sums[4];
    SSMAR_UNROLL
    for (std::size_t i = 0; i < kPicks; ++i)
      sums[i % 4] = i < 4 ? Row::load(row(picks[i])) : sums[i % 4] + Row::load(row(picks[i]));
    const Row sloped = Row::load(row(slopes)) * inputs[0] + Row::load(row(slopes + 1)) * inputs[1];
    const Row total = ((sums[0] + sums[1]) + (sums[2] + sums[3])) + sloped;
    logits_ = half<0>(total);
    weights_ = min(max(half<1>(total), Half::load(kLanes.least_weights)), Half::load(kLanes.most_weights));
    return sum(logits_ * weights_);
  }

  SSMAR_INLINE void correct(float error, float rate) const {
    const Half d_weights =
        if_greater(weights_, Half::load(kLanes.least_weights), logits_ * .03F, Half::all(0));
    const Row gradient = clamp(join(weights_, d_weights) * error, -.5F, .5F);
    const Row fading = Row::load(kLanes.last) * (error * error * .008F);
    const Row eager = gradient - fading;
    const Row steady = gradient * rate;
    // Eagerness settles at a millionth, since on its way to zero it would become a slow denormal.
    const Row settling = steady + fading * 1e-6F;
    SSMAR_UNROLL
    for (std::size_t i = 0; i < kPicks; ++i)
      accumulate(row(picks[i]), eager * row(picks[i])[kWidth - 1] + settling);
    accumulate(row(slopes), steady * (inputs[0] * .25F));
    accumulate(row(slopes + 1), steady * (inputs[1] * .25F));
  }

 private:
  using Row = Floats<kWidth>;
  using Half = Floats<kWidth / 2>;

  struct Lanes {
    float least_weights[kWidth / 2], most_weights[kWidth / 2], last[kWidth];
  };
  static constexpr Lanes kLanes = [] {
    Lanes lanes{};
    for (float& most : lanes.most_weights) most = 4;
    lanes.least_weights[kWidth / 2 - 1] = lanes.most_weights[kWidth / 2 - 1] = 2.F / kWidth;
    lanes.last[kWidth - 1] = 1;
    return lanes;
  }();

  float* row(std::size_t index) const { return table + index * kWidth; }

  Half logits_, weights_;
};

}  // namespace ssmar::codec::SSMAR_TARGET
SSMAR_END_TARGET
