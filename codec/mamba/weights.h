// The parameters of a stack of Mamba layers. Gradients and optimiser state have the same layout.
#pragma once

#include <cstddef>
#include <span>

#include "codec/math/matrix.h"

namespace ssmar::codec::mamba {

inline constexpr std::size_t kTaps = 4;    // of the causal convolution
inline constexpr std::size_t kChunk = 32;  // the steps that one backward pass reaches over

struct Shape {
  std::size_t width;  // a multiple of 16; the inner width is twice this
  std::size_t states;
  std::size_t layers;
  bool algebraic = false;  // with cheaper curves, and products in 16-bit integers on the way forward

  bool operator==(const Shape&) const = default;
};

template <std::size_t kWidth>
struct NormWeights {
  alignas(64) float gain[kWidth];
  alignas(64) float bias[kWidth];
};

template <Shape kShape>
struct LayerWeights {
  static constexpr std::size_t kInner = 2 * kShape.width;

  NormWeights<kShape.width> norm;
  Matrix<kShape.width, 2 * kInner> in;  // the state space branch, then the gate
  Matrix<kTaps, kInner> convolution;    // row k weighs the input k steps back
  alignas(64) float convolution_bias[kInner];
  Matrix<2 * kShape.states + 1, kInner> select;  // rows for B, then C, then delta
  alignas(64) float step[kInner];                // w_delta
  alignas(64) float step_bias[kInner];           // b_delta
  Matrix<kShape.states, kInner> log_decay;       // A = -exp(log_decay)
  alignas(64) float skip[kInner];                // D
  Matrix<kInner, kShape.width> out;
};

template <Shape kShape>
struct Weights {
  LayerWeights<kShape> layers[kShape.layers];
  NormWeights<kShape.width> norm;

  // Every array is whole cache lines long, so there is no padding between them.
  std::span<float> all() { return {reinterpret_cast<float*>(this), sizeof *this / sizeof(float)}; }
  std::span<const float> all() const {
    return {reinterpret_cast<const float*>(this), sizeof *this / sizeof(float)};
  }
};

}  // namespace ssmar::codec::mamba
