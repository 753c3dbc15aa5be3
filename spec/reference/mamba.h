// mamba.md
#pragma once

#include "arithmetic.h"

namespace reference {

struct NormWeights {
  Vector gain, bias;
};

struct LayerWeights {
  NormWeights norm;
  Matrix in, convolution;
  Vector convolution_bias;
  Matrix select;
  Vector step, step_bias;
  Matrix log_decay;
  Vector skip;
  Matrix out;
};

// Also holds gradients and their running means, which have the same shape.
struct Weights {
  Weights(int width, int states, int layer_count);  // all zero
  std::vector<float*> in_order();

  std::vector<LayerWeights> layers;
  NormWeights norm;
};

class Mamba {
 public:
  Mamba(int width, int states, int layer_count, bool algebraic);

  Vector forward(Vector x);
  float final_scale() const { return final_steps_.back().scale; }

  // Turns the gradients `d` of the chunk's outputs into those of its inputs, and returns those of the
  // weights.
  Weights backward(Matrix& d) const;
  void start_chunk();

  Weights weights;

 private:
  struct NormStep {
    Vector unit;
    float scale = 0;
  };
  struct LayerStep {
    NormStep norm;
    Vector n, z, u, u_slope, s, delta, delta_slope, gate, gate_slope, gated;
    Matrix keep, kept;
  };
  struct Layer {
    Matrix h;
    Matrix z;  // three steps of the chunk before, then those of this chunk
    std::vector<LayerStep> steps;
  };

  static Vector norm(const Vector& x, const NormWeights& w, NormStep& step);
  static void norm_backward(Vector& d, const NormWeights& w, const NormStep& step, NormWeights& g);
  float open(float x) const;
  float open_slope(float x, float value) const;
  void layer_forward(Vector& x, const LayerWeights& w, Layer& layer) const;
  void layer_backward(Matrix& d, const LayerWeights& w, const Layer& layer, LayerWeights& g) const;
  Vector scan_backward(const Vector& d_gated, const LayerWeights& w, const LayerStep& at, Matrix& d_h,
                       Vector& d_u, LayerWeights& g) const;

  int width_, inner_, states_;  // W, I, S
  bool algebraic_;
  std::vector<Layer> layers_;
  std::vector<NormStep> final_steps_;
};

}  // namespace reference
