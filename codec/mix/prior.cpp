#include "codec/mix/prior.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "codec/math/exact.h"

namespace ssmar::codec::mix {
namespace {

constexpr std::size_t kRowHeaderBytes = 3;  // unit, bias, squares
constexpr float kBiasUnit = 1.F / 16;
constexpr std::size_t kGroup = 8;

// Closer together near zero, where most weights are.
constexpr std::array<float, 16> kLevels = {-44, -33,   -26,   -20, -15, -10.5F, -6.25F, -2,
                                           2,   6.25F, 10.5F, 15,  20,  26,     33,     44};

// A byte as a tiny float: eight steps to each doubling, from 2^-16.
float scale_of(std::uint8_t code) { return std::bit_cast<float>((std::uint32_t{code} << 20) + (111U << 23)); }

std::uint8_t code_of(float scale) {
  const int code = static_cast<int>((std::bit_cast<std::uint32_t>(scale) + (1U << 19)) >> 20) - (111 << 3);
  return static_cast<std::uint8_t>(std::clamp(code, 0, 255));
}

std::uint8_t signed_byte(float value) {
  return static_cast<std::uint8_t>(std::clamp(std::lround(value), -127L, 127L));
}

float value_of(std::uint8_t signed_byte) { return static_cast<std::int8_t>(signed_byte); }

std::size_t nearest_level(float value) {
  std::size_t level = 0;
  while (level + 1 < kLevels.size() && 2 * value > kLevels[level] + kLevels[level + 1]) ++level;
  return level;
}

std::uint8_t best_unit(std::span<const float> weights) {
  float squares = 0;
  for (const float weight : weights) squares += weight * weight;
  const int middle = code_of(std::sqrt(squares / static_cast<float>(weights.size())) / 16);
  std::pair<float, int> best = {HUGE_VALF, 0};
  for (int code = std::max(middle - 3, 0); code <= std::min(middle + 4, 255); ++code) {
    const float unit = scale_of(static_cast<std::uint8_t>(code));
    float error = 0;
    for (const float weight : weights) {
      const float miss = weight - unit * kLevels[nearest_level(weight / unit)];
      error += miss * miss;
    }
    best = std::min(best, {error, code});
  }
  return static_cast<std::uint8_t>(best.second);
}

}  // namespace

PriorRows::PriorRows(ByteReader& in, std::size_t count, std::size_t width)
    : bytes_(in.take(count * (kRowHeaderBytes + width / 2))) {}

void PriorRows::write(std::span<const float> weights, RowState state, Bytes& out) {
  const std::uint8_t unit = best_unit(weights);
  append(out, std::array{unit, signed_byte(state.bias / kBiasUnit), code_of(state.squares)});
  for (std::size_t i = 0; i < weights.size(); i += 2) {
    const float scale = scale_of(unit);
    out.push_back(static_cast<std::uint8_t>(nearest_level(weights[i] / scale) |
                                            nearest_level(weights[i + 1] / scale) << 4));
  }
}

RowState PriorRows::read(std::size_t row, std::span<float> weights) const {
  const ByteView bytes = bytes_.subspan(row * (kRowHeaderBytes + weights.size() / 2));
  const float unit = scale_of(bytes[0]);
  for (std::size_t i = 0; i < weights.size(); i += 2) {
    const std::uint8_t pair = bytes[kRowHeaderBytes + i / 2];
    weights[i] = unit * kLevels[pair & 15];
    weights[i + 1] = unit * kLevels[pair >> 4];
  }
  return {value_of(bytes[1]) * kBiasUnit, scale_of(bytes[2])};
}

void write_weights(std::span<const float> weights, Bytes& out) {
  for (; !weights.empty(); weights = weights.subspan(kGroup)) {
    float largest = 0;
    for (const float weight : weights.first(kGroup)) largest = std::max(largest, std::abs(weight));
    const std::uint8_t unit = code_of(largest / 118);  // room for the unit to be rounded down
    out.push_back(unit);
    for (const float weight : weights.first(unit == 0 ? 0 : kGroup))
      out.push_back(signed_byte(weight / scale_of(unit)));
  }
}

bool read_weights(ByteReader& in, std::span<float> weights) {
  bool any = false;
  for (; !weights.empty(); weights = weights.subspan(kGroup)) {
    const auto unit = in.fixed<std::uint8_t>();
    if (unit == 0) continue;
    const ByteView bytes = in.take(kGroup);
    for (std::size_t i = 0; i < kGroup; ++i) weights[i] = value_of(bytes[i]) * scale_of(unit);
    any = true;
  }
  return any;
}

}  // namespace ssmar::codec::mix
