#include "mamba.h"

#include <cmath>

#include "shorts.h"

namespace reference {
namespace {

// m[i][j] += a[i] * b[j]
void add_products(Matrix& m, const Vector& a, const Vector& b) {
  for (u64 i = 0; i < a.size(); ++i) {
    for (u64 j = 0; j < b.size(); ++j) m[i][j] += a[i] * b[j];
  }
}

// out[i] = Σj d[j] * m[i][j]
Vector project_back(const Vector& d, const Matrix& m) {
  Vector out(m.size());
  for (u64 i = 0; i < m.size(); ++i) {
    float total = 0;
    for (u64 j = 0; j < d.size(); ++j) total += d[j] * m[i][j];
    out[i] = total;
  }
  return out;
}

}  // namespace

Weights::Weights(int width, int states, int layer_count) : norm{Vector(width), Vector(width)} {
  const int inner = 2 * width;
  layers.assign(layer_count, {.norm = norm,
                              .in = zeros(width, 2 * inner),
                              .convolution = zeros(4, inner),
                              .convolution_bias = Vector(inner),
                              .select = zeros(2 * states + 1, inner),
                              .step = Vector(inner),
                              .step_bias = Vector(inner),
                              .log_decay = zeros(states, inner),
                              .skip = Vector(inner),
                              .out = zeros(inner, width)});
}

std::vector<float*> Weights::in_order() {
  std::vector<float*> all;
  const auto add = [&](Vector& row) {
    for (float& weight : row) all.push_back(&weight);
  };
  const auto add_rows = [&](Matrix& matrix) {
    for (Vector& row : matrix) add(row);
  };
  for (LayerWeights& layer : layers) {
    add(layer.norm.gain);
    add(layer.norm.bias);
    add_rows(layer.in);
    add_rows(layer.convolution);
    add(layer.convolution_bias);
    add_rows(layer.select);
    add(layer.step);
    add(layer.step_bias);
    add_rows(layer.log_decay);
    add(layer.skip);
    add_rows(layer.out);
  }
  add(norm.gain);
  add(norm.bias);
  return all;
}

Mamba::Mamba(int width, int states, int layer_count, bool algebraic)
    : weights(width, states, layer_count),
      width_(width),
      inner_(2 * width),
      states_(states),
      algebraic_(algebraic),
      layers_(layer_count, {.h = zeros(states, inner_), .z = zeros(3, inner_), .steps = {}}) {}

void Mamba::start_chunk() {
  for (Layer& layer : layers_) {
    layer.z.erase(layer.z.begin(), layer.z.end() - 3);
    layer.steps.clear();
  }
  final_steps_.clear();
}

Vector Mamba::forward(Vector x) {
  for (u64 l = 0; l < layers_.size(); ++l) layer_forward(x, weights.layers[l], layers_[l]);
  return norm(x, weights.norm, final_steps_.emplace_back());
}

Vector Mamba::norm(const Vector& x, const NormWeights& w, NormStep& step) {
  const float share = 1.F / x.size();
  const float mean = across(x) * share;
  step.scale = 1 / std::sqrt(max(dot(x, x) * share - mean * mean, 0) + 1e-5F);
  Vector out = step.unit = Vector(x.size());
  for (u64 i = 0; i < x.size(); ++i) {
    step.unit[i] = (x[i] - mean) * step.scale;
    out[i] = step.unit[i] * w.gain[i] + w.bias[i];
  }
  return out;
}

float Mamba::open(float x) const { return algebraic_ ? clamp(x * .1875F + .5F, 0, 1) : sigmoid(x); }

float Mamba::open_slope(float x, float value) const {
  const float l = x * .1875F;
  return open(x) + (!algebraic_ ? value * (1 - open(x)) : l * l < .25F ? l : 0);
}

void Mamba::layer_forward(Vector& x, const LayerWeights& w, Layer& layer) const {
  LayerStep& at = layer.steps.emplace_back();
  at.u = at.u_slope = at.delta = at.delta_slope = at.gate = at.gate_slope = at.gated = Vector(inner_);
  at.keep = at.kept = zeros(states_, inner_);
  at.n = norm(x, w.norm, at.norm);
  at.z = algebraic_ ? project_fixed(at.n, 1024, w.in) : project(at.n, w.in);
  layer.z.push_back(at.z);

  for (int i = 0; i < inner_; ++i) {
    float c = w.convolution_bias[i];
    for (int k = 0; k < 4; ++k) c += layer.z[layer.z.size() - 1 - k][i] * w.convolution[k][i];
    at.u[i] = min(c * open(c), 60);
    at.u_slope[i] = open_slope(c, at.u[i]);
  }
  for (const Vector& select : w.select) at.s.push_back(clamp(dot(at.u, select), -60, 60));
  for (int i = 0; i < inner_; ++i) {
    const float argument = w.step[i] * at.s[2 * states_] + w.step_bias[i];
    const float b = clamp(argument, -100, 100);
    const float r = algebraic_ ? std::sqrt(b * b + 1) : exp(argument);
    at.delta[i] = algebraic_ ? (b + r) * .5F : log(r + 1);
    at.delta_slope[i] = algebraic_ ? at.delta[i] / r : r / (r + 1);
    const float drive = at.delta[i] * at.u[i];
    float y = w.skip[i] * at.u[i];
    for (int j = 0; j < states_; ++j) {
      const float exponent = at.delta[i] * -exp(w.log_decay[j][i]);
      at.keep[j][i] = algebraic_ ? 1 / (1 - exponent) : exp(exponent);
      at.kept[j][i] = at.keep[j][i] * layer.h[j][i];
      layer.h[j][i] = at.kept[j][i] + drive * at.s[j];
      y += layer.h[j][i] * at.s[states_ + j];
    }
    const float z = at.z[inner_ + i];
    const float limit = algebraic_ ? 127 : 10000;
    at.gate[i] = z * open(z);
    at.gate_slope[i] = y * open_slope(z, at.gate[i]);
    at.gated[i] = clamp(y * at.gate[i], -limit, limit);
  }
  const Vector change = algebraic_ ? project_fixed(at.gated, 256, w.out) : project(at.gated, w.out);
  for (int i = 0; i < width_; ++i) x[i] += change[i];
}

Weights Mamba::backward(Matrix& d) const {
  Weights g(width_, states_, layers_.size());
  for (u64 t = 0; t < d.size(); ++t) norm_backward(d[t], weights.norm, final_steps_[t], g.norm);
  for (u64 l = layers_.size(); l-- > 0;) layer_backward(d, weights.layers[l], layers_[l], g.layers[l]);
  return g;
}

void Mamba::norm_backward(Vector& d, const NormWeights& w, const NormStep& step, NormWeights& g) {
  Vector e(d.size());
  for (u64 i = 0; i < d.size(); ++i) {
    g.gain[i] += d[i] * step.unit[i];
    g.bias[i] += d[i];
    e[i] = d[i] * w.gain[i];
  }
  const float mean = across(e) * (1.F / d.size());
  const float slope = dot(e, step.unit) * (1.F / d.size());
  for (u64 i = 0; i < d.size(); ++i) d[i] = ((e[i] - mean) - step.unit[i] * slope) * step.scale;
}

// One step of the loop that runs from T - 1 down. Returns d_s.
Vector Mamba::scan_backward(const Vector& d_gated, const LayerWeights& w, const LayerStep& at, Matrix& d_h,
                            Vector& d_u, LayerWeights& g) const {
  Matrix term = zeros(2 * states_ + 1, inner_);
  for (int i = 0; i < inner_; ++i) {
    const float d_y = d_gated[i] * at.gate[i];
    const float drive = at.delta[i] * at.u[i];
    float d_drive = 0;
    float d_delta = 0;
    for (int j = 0; j < states_; ++j) {
      const float e = d_h[j][i] + d_y * at.s[states_ + j];
      d_h[j][i] = e * at.keep[j][i];
      term[j][i] = e * drive;
      term[states_ + j][i] = d_y * (at.kept[j][i] + drive * at.s[j]);
      d_drive += e * at.s[j];
      const float v = e * at.kept[j][i] * (algebraic_ ? at.keep[j][i] : 1) * -exp(w.log_decay[j][i]);
      d_delta += v;
      g.log_decay[j][i] += v * at.delta[i];
    }
    const float d_step = (d_delta + d_drive * at.u[i]) * at.delta_slope[i];
    d_u[i] = d_y * w.skip[i] + d_drive * at.delta[i];
    g.skip[i] += d_y * at.u[i];
    g.step[i] += d_step * at.s[2 * states_];
    g.step_bias[i] += d_step;
    term[2 * states_][i] = d_step * w.step[i];
  }
  Vector d_s;
  for (const Vector& row : term) d_s.push_back(across(row));
  return d_s;
}

void Mamba::layer_backward(Matrix& d, const LayerWeights& w, const Layer& layer, LayerWeights& g) const {
  const int steps = d.size();
  Matrix d_h = zeros(states_, inner_);
  Matrix d_u = zeros(steps, inner_);
  Matrix d_c = zeros(steps, inner_);
  Matrix d_z = zeros(steps, 2 * inner_);
  Matrix d_s(steps);

  for (int t = steps - 1; t >= 0; --t) {
    const Vector d_gated = project_back(d[t], w.out);
    for (int i = 0; i < inner_; ++i) d_z[t][inner_ + i] = d_gated[i] * layer.steps[t].gate_slope[i];
    d_s[t] = scan_backward(d_gated, w, layer.steps[t], d_h, d_u[t], g);
  }
  for (int t = 0; t < steps; ++t) {
    const LayerStep& at = layer.steps[t];
    add_products(g.out, at.gated, d[t]);
    add_products(g.select, d_s[t], at.u);
    for (int i = 0; i < inner_; ++i) {
      for (int j = 0; j <= 2 * states_; ++j) d_u[t][i] += w.select[j][i] * d_s[t][j];
      d_c[t][i] = d_u[t][i] * at.u_slope[i];
      g.convolution_bias[i] += d_c[t][i];
      for (int k = 0; k < 4; ++k) g.convolution[k][i] += d_c[t][i] * layer.z[3 + t - k][i];
    }
  }
  for (int t = 0; t < steps; ++t) {
    for (int k = 0; k < 4 && t + k < steps; ++k) {
      for (int i = 0; i < inner_; ++i) d_z[t][i] += d_c[t + k][i] * w.convolution[k][i];
    }
    add_products(g.in, layer.steps[t].n, d_z[t]);
    Vector d_n = project_back(d_z[t], w.in);
    norm_backward(d_n, w.norm, layer.steps[t].norm, g.norm);
    for (int i = 0; i < width_; ++i) d[t][i] += d_n[i];
  }
}

}  // namespace reference
