#include "tools/bench/report.h"

#include <gtest/gtest.h>

#include "tools/bench/chart.h"

namespace ssmar::bench {
namespace {

Contender named(const std::string& name) {
  for (const Contender& contender : all_contenders("ssmar")) {
    if (contender.name == name) return contender;
  }
  throw std::invalid_argument(name);
}

Results two_files_two_tools(const std::string& first_name = "a.txt") {
  return {.samples = {{"", first_name, 3'000'000}, {"", "b.txt", 1'000'000}},
          .standings = {{named("ssmar-default"),
                         {{600'000, {1.5, 1 << 20}, {3, 1 << 20}}, {200'000, {0.5, 2 << 20}, {1, 1 << 20}}}},
                        {named("zpaq"),
                         {{750'000, {6, 3 << 20}, {6, 3 << 20}}, {250'000, {2, 3 << 20}, {2, 3 << 20}}}}},
          .rounds = 2};
}

bool holds(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

TEST(BenchTables, ShowSizesAndTotalsAgainstZpaq) {
  EXPECT_EQ(tables(two_files_two_tools()), R"(| file  |     bytes | ssmar default |  zpaq -m5 |
| ----- | --------: | ------------: | --------: |
| a.txt | 3,000,000 |       600,000 |   750,000 |
| b.txt | 1,000,000 |       200,000 |   250,000 |
| total | 4,000,000 |       800,000 | 1,000,000 |

| tool          | ratio | pack s | unpack s | pack memory | unpack memory | size / zpaq's | pack speed / zpaq's | unpack speed / zpaq's |
| ------------- | ----: | -----: | -------: | ----------: | ------------: | ------------: | ------------------: | --------------------: |
| ssmar default |  5.00 |   2.00 |     4.00 |     2.0 MiB |       1.0 MiB |         0.800 |                4.00 |                  2.00 |
| zpaq -m5      |  4.00 |   8.00 |     8.00 |     3.0 MiB |       3.0 MiB |         1.000 |                1.00 |                  1.00 |
)");
}

TEST(BenchJson, HasTotalsAndEachFile) {
  const std::string text = json(two_files_two_tools());
  EXPECT_TRUE(text.starts_with(R"({"rounds": 2, "bytes": 4000000, "tools": [)")) << text;
  EXPECT_TRUE(holds(text, R"("label": "ssmar default", "packed_bytes": 800000, "pack_seconds": 2.0000, )"
                          R"("pack_peak_bytes": 2097152, "unpack_seconds": 4.0000, )"));
  EXPECT_TRUE(holds(text, R"({"name": "b.txt", "bytes": 1000000, "packed_bytes": 250000, )"));
}

TEST(BenchReports, KeepAHostileNameAsText) {
  const Results results = two_files_two_tools("<script>\"|\x1b");
  EXPECT_TRUE(holds(tables(results), R"(| <script>"\|\x1b |)"));
  EXPECT_TRUE(holds(json(results), R"("<script>\"|\u001b")"));
  EXPECT_FALSE(holds(chart(results), "script"));
  EXPECT_TRUE(holds(chart(results, {0}), R"(>Packing &lt;script&gt;"|\x1b</text>)"));
}

TEST(BenchChart, PutsTheSmallerAndFasterToolLowerAndFurtherRight) {
  const std::string svg = chart(two_files_two_tools());
  const auto coordinate = [&](const std::string& style, const std::string& axis) {
    const std::size_t circle = svg.find("<circle class=\"" + style);
    return std::stod(svg.substr(svg.find(axis + "=\"", circle) + axis.size() + 2));
  };
  EXPECT_GT(coordinate("ours", "cx"), coordinate("peer", "cx"));
  EXPECT_GT(coordinate("ours", "cy"), coordinate("peer", "cy"));
}

TEST(BenchChart, ShowsASampleAloneByItsOwnFigures) {
  Results results = two_files_two_tools();
  results.standings[0].trips[1].packed_bytes = 300'000;  // ahead in total, but behind on this one
  const std::string svg = chart(results, {1});
  const auto is_ahead_in = [&](const std::string& panel) {
    const auto depth = [&](const std::string& style) {
      const std::size_t circle = svg.find("<circle class=\"" + style, svg.find(panel));
      return std::stod(svg.substr(svg.find("cy=\"", circle) + 4));
    };
    return depth("ours") > depth("peer");
  };
  EXPECT_TRUE(is_ahead_in("Packing 2 files"));
  EXPECT_FALSE(is_ahead_in("Packing b.txt"));
  EXPECT_FALSE(holds(svg, "a.txt"));
}

}  // namespace
}  // namespace ssmar::bench
