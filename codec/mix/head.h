// Answers a question with one dot product of its row and Mamba's output, and collects the gradient of that
// output.
#pragma once

#include "codec/math/fixed_point.h"
#include "codec/math/linear.h"
#include "codec/mix/rows.h"

SSMAR_BEGIN_TARGET
namespace ssmar::codec::SSMAR_TARGET {

// Keeps sums of squares from fading into denormals, which are slow.
inline constexpr float kTrace = 1e-12F;

// Within 4%, by halving the exponent in integer arithmetic: exact everywhere, unlike the instructions for it.
template <std::size_t N>
SSMAR_INLINE Floats<N> rough_inverse_root(const Floats<N>& x) {
  return reinterpret<float>(0x5f376430U - (reinterpret<std::uint32_t>(x) >> 1));
}

SSMAR_INLINE float rough_inverse_root(float x) {
  return __builtin_bit_cast(float, 0x5f376430U - (__builtin_bit_cast(std::uint32_t, x) >> 1));
}

// Adagrad that slowly forgets. Moves the bias, and returns the step for the weights.
SSMAR_INLINE float step_of(mix::RowState& state, float error, float rate) {
  constexpr float kMemory = .9998F;
  constexpr float kDamping = .3F;
  constexpr float kBiasRate = 3.F;
  const float squares = state.squares * kMemory + error * error;
  const float step = rate * error * rough_inverse_root(squares + kDamping);
  state = {state.bias + step * kBiasRate, squares + kTrace};
  return step;
}

template <std::size_t kWidth, class Weight>
class Head;

template <std::size_t kWidth>
class Head<kWidth, float> {
 public:
  using Row = mix::QuestionRow<kWidth, float>*;

  SSMAR_INLINE void start(const float* output) {
    for (std::size_t i = 0; i < kWidth; i += kStrip) {
      Strip::load(output + i).store(output_ + i);
      Strip::all(0).store(gradient_ + i);
    }
  }

  SSMAR_INLINE float logit(Row row) const {
    return clamp(dot<kWidth>(row->weights, output_) + row->state.bias, -12.F, 12.F);
  }

  SSMAR_INLINE void correct(Row row, float error, float rate) {
    const float step = step_of(row->state, error, rate);
    for (std::size_t i = 0; i < kWidth; i += kStrip) {
      const Strip weights = Strip::load(row->weights + i);
      accumulate(gradient_ + i, weights * error);
      (weights + Strip::load(output_ + i) * step).store(row->weights + i);
    }
  }

  SSMAR_INLINE void gradient(float* to) const {
    for (std::size_t i = 0; i < kWidth; i += kStrip) Strip::load(gradient_ + i).store(to + i);
  }

 private:
  alignas(64) float output_[kWidth];
  alignas(64) float gradient_[kWidth];
};

template <std::size_t kWidth>
class Head<kWidth, std::int16_t> {
 public:
  using Row = mix::QuestionRow<kWidth, std::int16_t>*;

  SSMAR_INLINE void start(const float* output) {
    to_fixed<kWidth>(output, kOutputUnit, output_);
    Lanes::all(0).store(gradient_);
  }

  // In 2,048ths.
  SSMAR_INLINE int logit(Row row) const {
    const std::int32_t product = sum(multiply_pairs(Lanes::load(row->weights), Lanes::load(output_)));
    return std::clamp((product >> 12) + static_cast<int>(row->state.bias * 2048.F), -12 * 2048, 12 * 2048);
  }

  SSMAR_INLINE void correct(Row row, float error, float rate) {
    const auto step =
        static_cast<int>(step_of(row->state, error, rate) * (32768 * mix::kFixedRowUnit / kOutputUnit));
    row->state.bias = clamp(row->state.bias, -100.F, 100.F);  // so that it stays an int
    const Lanes weights = Lanes::load(row->weights);
    accumulate(gradient_, multiply_rounded(weights, static_cast<int>(error * 32767.F)));
    add_saturating(weights, multiply_rounded(Lanes::load(output_), std::clamp(step, -32767, 32767)))
        .store(row->weights);
  }

  SSMAR_INLINE void gradient(float* to) const {
    for (std::size_t i = 0; i < kWidth; ++i)
      to[i] = static_cast<float>(gradient_[i]) * (1 / mix::kFixedRowUnit);
  }

 private:
  using Lanes = Shorts<kWidth>;
  static constexpr float kOutputUnit = 2048;

  alignas(64) std::int16_t output_[kWidth];
  alignas(64) std::int16_t gradient_[kWidth];
};

}  // namespace ssmar::codec::SSMAR_TARGET
SSMAR_END_TARGET
