// mix-2.md: arithmetic on 16-bit integers. Vectors hold them as reals, which is exact.
#pragma once

#include <algorithm>

#include "arithmetic.h"

namespace reference {

inline int plus(int a, int b) { return std::clamp(a + b, -32768, 32767); }
inline int fixed(float x) { return truncated(clamp(x, -32767, 32767)); }
inline int scaled(int a, int b) { return (a * b + 16384) >> 15; }
inline int wrapped(int x) { return static_cast<std::int16_t>(x); }

inline Vector fixed(Vector v, float unit) {
  for (float& x : v) x = fixed(x * unit);
  return v;
}

inline int products(const Vector& a, const Vector& b) {
  u32 total = 0;
  for (u64 i = 0; i < a.size(); ++i) total += truncated(a[i]) * truncated(b[i]);
  return static_cast<std::int32_t>(total);
}

inline Vector project_fixed(const Vector& x, float unit, const Matrix& m) {
  const Vector fixed_x = fixed(x, unit);
  Vector out(m[0].size());
  Vector column(x.size());
  for (u64 c = 0; c < out.size(); ++c) {
    for (u64 r = 0; r < x.size(); ++r) column[r] = fixed(m[r][c] * 2048);
    out[c] = products(fixed_x, column) * (1 / (unit * 2048));
  }
  return out;
}

}  // namespace reference
