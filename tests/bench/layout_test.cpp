#include "tools/bench/layout.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace ssmar::bench {
namespace {

constexpr Box kFrame = {0, 0, 400, 300};

TEST(ChartAxis, HasRoomForEveryValueAndSomeTicks) {
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    std::vector<double> values(1 + random() % 4);
    for (double& value : values) value = std::pow(10, static_cast<double>(random() % 700) / 100 - 3);
    for (const Axis& axis : {Axis::linear(values), Axis::logarithmic(values)}) {
      EXPECT_GE(axis.ticks().size(), 1U);
      EXPECT_LE(axis.ticks().size(), 10U);
      for (const double value : values) EXPECT_TRUE(axis.share(value) > 0 && axis.share(value) < 1) << value;
    }
  }
}

TEST(ChartAxis, LinearTicksAreRound) {
  EXPECT_EQ(Axis::linear({16.5, 21, 27.2}).ticks(), (std::vector<double>{14, 16, 18, 20, 22, 24, 26, 28}));
}

TEST(ChartAxis, LogarithmicGivesEqualRatiosEqualLengths) {
  const Axis axis = Axis::logarithmic({0.1, 500});
  EXPECT_NEAR(axis.share(10) - axis.share(1), axis.share(100) - axis.share(10), 1e-9);
}

TEST(ChartLabels, OfCloseMarksStayApart) {
  const auto labels = place_labels({{{200, 150}, 80}, {{204, 153}, 80}, {{207, 148}, 80}}, kFrame);
  ASSERT_EQ(labels.size(), 3U);
  for (std::size_t i = 0; i < 3; ++i) EXPECT_EQ(labels[i].overlap(labels[(i + 1) % 3]), 0);
}

TEST(ChartLabels, ALeaderEndsAtTheNearestPointOfItsLabel) {
  const Point end = Box{10, 20, 80, 16}.nearest_to({100, 5});
  EXPECT_EQ(end.x, 90);
  EXPECT_EQ(end.y, 20);
}

TEST(ChartLabels, KeepOffTheLineBetweenLevels) {
  const Box label = place_labels({{{200, 150}, 80}}, kFrame, {{200, 150}, {350, 150}}).at(0);
  EXPECT_LT(label.right(), 200);
}

TEST(ChartLabels, StayInsideTheFrame) {
  const Box label = place_labels({{{390, 150}, 80}}, kFrame).at(0);
  EXPECT_LE(label.right(), kFrame.right());
}

}  // namespace
}  // namespace ssmar::bench
