// The chart's geometry: axes, and labels that keep out of each other's way.
#pragma once

#include <vector>

namespace ssmar::bench {

struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
  double overlap(const Box& other) const;  // the area they share
  Point nearest_to(Point point) const;
};

// An axis with round ticks that has room for every value. Values must be positive.
class Axis {
 public:
  static Axis linear(const std::vector<double>& values);
  static Axis logarithmic(const std::vector<double>& values);

  double share(double value) const;  // 0 at the low end, 1 at the high end
  const std::vector<double>& ticks() const { return ticks_; }

 private:
  bool is_logarithmic_ = false;
  double low_ = 0;
  double high_ = 0;
  std::vector<double> ticks_;
};

struct Mark {
  Point at;
  double label_width = 0;
};

// A box for each mark's label, beside the mark and, where there is a way, inside `frame` and clear of the
// other marks, their labels and the line through `path`.
std::vector<Box> place_labels(const std::vector<Mark>& marks, const Box& frame,
                              const std::vector<Point>& path = {});

}  // namespace ssmar::bench
