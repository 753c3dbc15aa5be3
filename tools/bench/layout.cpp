#include "tools/bench/layout.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace ssmar::bench {
namespace {

constexpr double kLabelHeight = 16;
constexpr double kMarkClearance = 9;
constexpr double kLeaderHeight = 16;

// The smallest of 1, 2, 5, 10, 20... times a power of ten that is not below `least`.
double round_step(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (power * factor >= least) return power * factor;
  }
  return power * 10;
}

// In order of preference.
std::array<Box, 8> places_beside(const Mark& mark) {
  const auto at = [&](double left, double top) { return Box{left, top, mark.label_width, kLabelHeight}; };
  const double east = mark.at.x + kMarkClearance;
  const double west = mark.at.x - kMarkClearance - mark.label_width;
  const double centre = mark.at.x - mark.label_width / 2;
  const double level = mark.at.y - kLabelHeight / 2;
  const double above = mark.at.y - kLeaderHeight - kLabelHeight;
  const double below = mark.at.y + kLeaderHeight;
  return {at(east, level), at(west, level), at(centre, above), at(centre, below),
          at(east, below), at(east, above), at(west, below),   at(west, above)};
}

std::vector<Box> dots_along(const std::vector<Point>& path) {
  constexpr int kDots = 40;
  std::vector<Box> dots;
  for (std::size_t end = 1; end < path.size(); ++end) {
    for (int dot = 0; dot < kDots; ++dot) {
      const double share = static_cast<double>(dot) / kDots;
      dots.push_back({std::lerp(path[end - 1].x, path[end].x, share) - 1,
                      std::lerp(path[end - 1].y, path[end].y, share) - 1, 2, 2});
    }
  }
  return dots;
}

}  // namespace

double Box::overlap(const Box& other) const {
  return std::max(0.0, std::min(right(), other.right()) - std::max(left, other.left)) *
         std::max(0.0, std::min(bottom(), other.bottom()) - std::max(top, other.top));
}

Point Box::nearest_to(Point point) const {
  return {std::clamp(point.x, left, right()), std::clamp(point.y, top, bottom())};
}

Axis Axis::linear(const std::vector<double>& values) {
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  const double margin = std::max(*most - *least, *most / 10) / 20;
  const double step = round_step((*most - *least + 2 * margin) / 7);
  const long first = std::lround(std::floor(std::max(0.0, *least - margin) / step));
  const long last = std::lround(std::ceil((*most + margin) / step));
  Axis axis;
  for (long tick = first; tick <= last; ++tick) axis.ticks_.push_back(static_cast<double>(tick) * step);
  axis.low_ = axis.ticks_.front();
  axis.high_ = axis.ticks_.back();
  return axis;
}

Axis Axis::logarithmic(const std::vector<double>& values) {
  constexpr double kMargin = 2;
  const auto [least, most] = std::minmax_element(values.begin(), values.end());
  Axis axis;
  axis.is_logarithmic_ = true;
  axis.low_ = *least / kMargin;
  axis.high_ = *most * kMargin;
  const bool is_short = axis.high_ / axis.low_ < 1000;
  for (long power = std::lround(std::floor(std::log10(axis.low_))); std::pow(10, power) <= axis.high_;
       ++power) {
    for (const double factor : {1, 3}) {
      const double tick = factor * std::pow(10, power);
      if ((factor == 1 || is_short) && tick >= axis.low_ && tick <= axis.high_) axis.ticks_.push_back(tick);
    }
  }
  return axis;
}

double Axis::share(double value) const {
  return is_logarithmic_ ? std::log(value / low_) / std::log(high_ / low_) : (value - low_) / (high_ - low_);
}

std::vector<Box> place_labels(const std::vector<Mark>& marks, const Box& frame,
                              const std::vector<Point>& path) {
  std::vector<Box> taken = dots_along(path);
  for (const Mark& mark : marks) {
    taken.push_back(
        {mark.at.x - kMarkClearance, mark.at.y - kMarkClearance, 2 * kMarkClearance, 2 * kMarkClearance});
  }
  // Later passes move a label out of the way of those that came after it.
  constexpr int kPasses = 4;
  std::vector<Box> labels(marks.size());
  const auto clash = [&](const Box& label) {
    double area = label.width * label.height - label.overlap(frame);
    for (const Box& other : taken) area += label.overlap(other);
    for (const Box& other : labels) area += 2 * label.overlap(other);
    return std::round(area);
  };
  for (int pass = 0; pass < kPasses; ++pass) {
    for (std::size_t index = 0; index < marks.size(); ++index) {
      labels[index] = {};
      labels[index] = std::ranges::min(places_beside(marks[index]), {}, clash);
    }
  }
  return labels;
}

}  // namespace ssmar::bench
