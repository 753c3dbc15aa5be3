// The three curves of a Mamba layer, each with its slope. See spec/mamba.md.
#pragma once

#include "codec/mamba/weights.h"
#include "codec/math/functions.h"

SSMAR_BEGIN_TARGET
namespace ssmar::codec::SSMAR_TARGET {

struct Sloped {
  Strip value, slope;
};

// As in the paper.
struct ExponentialCurves {
  static SSMAR_INLINE Sloped silu(const Strip& x, float most) {
    const Strip open = sigmoid(x);
    const Strip value = most > 0 ? min(x * open, Strip::all(most)) : x * open;
    return {value, open + value * (1.F - open)};
  }

  static SSMAR_INLINE Sloped softplus(const Strip& x) {
    const Strip raised = exp(x);
    return {log(raised + 1.F), raised / (raised + 1.F)};
  }

  // How much of a state stays. The slope is that of its logarithm.
  static SSMAR_INLINE Strip retention(const Strip& exponent) { return exp(exponent); }
  static SSMAR_INLINE Strip times_retention_slope(const Strip& d, const Strip& /*retention*/) { return d; }
};

// Of much the same shapes, for a third of the operations: hard swish, squareplus, and backward Euler's step.
struct AlgebraicCurves {
  static SSMAR_INLINE Sloped silu(const Strip& x, float most) {
    const Strip line = x * .1875F;
    const Strip open = clamp(line + .5F, 0.F, 1.F);
    const Strip value = most > 0 ? min(x * open, Strip::all(most)) : x * open;
    return {value, open + if_greater(Strip::all(.25F), line * line, line, Strip::all(0))};
  }

  static SSMAR_INLINE Sloped softplus(const Strip& x) {
    const Strip bounded = clamp(x, -100.F, 100.F);
    const Strip root = sqrt(bounded * bounded + 1.F);
    const Strip value = (bounded + root) * .5F;
    return {value, value / root};
  }

  static SSMAR_INLINE Strip retention(const Strip& exponent) { return 1.F / (1.F - exponent); }
  static SSMAR_INLINE Strip times_retention_slope(const Strip& d, const Strip& retention) {
    return d * retention;
  }
};

}  // namespace ssmar::codec::SSMAR_TARGET
SSMAR_END_TARGET
