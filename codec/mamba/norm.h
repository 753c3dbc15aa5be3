#pragma once

#include <cstddef>

#include "codec/mamba/weights.h"
#include "codec/math/linear.h"

SSMAR_BEGIN_TARGET
namespace ssmar::codec::SSMAR_TARGET {

// LayerNorm, with what its backward pass needs from each step of a chunk.
template <std::size_t kWidth>
class LayerNorm {
 public:
  using Weights = mamba::NormWeights<kWidth>;

  SSMAR_INLINE void forward(const Weights& w, std::size_t t, const float* x, float* out) {
    Strip total = Strip::all(0);
    Strip squares = Strip::all(0);
    for (std::size_t i = 0; i < kWidth; i += kStrip) {
      const Strip value = Strip::load(x + i);
      total += value;
      squares += value * value;
    }
    const float mean = sum(total) * kShare;
    const float variance = native::max(sum(squares) * kShare - mean * mean, 0.F);
    const float scale = 1.F / native::sqrt(variance + 1e-5F);
    scale_[t] = scale;
    for (std::size_t i = 0; i < kWidth; i += kStrip) {
      const Strip unit = (Strip::load(x + i) - mean) * scale;
      unit.store(unit_[t] + i);
      (unit * Strip::load(w.gain + i) + Strip::load(w.bias + i)).store(out + i);
    }
  }

  float last_scale() const { return scale_[0]; }  // of a step that was not recorded

  // Turns `d` from gradients of the outputs into gradients of the inputs, and overwrites `gradient`.
  void backward(const Weights& w, std::size_t steps, Matrix<mamba::kChunk, kWidth>& d,
                Weights& gradient) const {
    gradient = {};
    for (std::size_t t = 0; t < steps; ++t) {
      Strip total = Strip::all(0);
      Strip along = Strip::all(0);
      for (std::size_t i = 0; i < kWidth; i += kStrip) {
        const Strip d_out = Strip::load(d[t] + i);
        const Strip unit = Strip::load(unit_[t] + i);
        const Strip d_unit = d_out * Strip::load(w.gain + i);
        accumulate(gradient.gain + i, d_out * unit);
        accumulate(gradient.bias + i, d_out);
        total += d_unit;
        along += d_unit * unit;
        d_unit.store(d[t] + i);
      }
      const float mean = sum(total) * kShare;
      const float slope = sum(along) * kShare;
      for (std::size_t i = 0; i < kWidth; i += kStrip) {
        (((Strip::load(d[t] + i) - mean) - Strip::load(unit_[t] + i) * slope) * scale_[t]).store(d[t] + i);
      }
    }
  }

 private:
  static constexpr float kShare = 1.F / kWidth;

  Matrix<mamba::kChunk, kWidth> unit_;
  float scale_[mamba::kChunk];
};

}  // namespace ssmar::codec::SSMAR_TARGET
SSMAR_END_TARGET
