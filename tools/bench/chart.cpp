#include "tools/bench/chart.h"

#include <sstream>
#include <string_view>

#include "tools/bench/layout.h"
#include "tools/text/escape.h"
#include "tools/text/quantities.h"

namespace ssmar::bench {
namespace {

constexpr double kPageWidth = 900;
constexpr double kTitleHeight = 66;
constexpr double kRowHeight = 330;
// From the top of a row.
constexpr Box kPackPanel = {74, 30, 388, 250};
constexpr Box kUnpackPanel = {488, 30, 388, 250};
constexpr double kLetterWidth = 7.8;  // generous: the viewer chooses the font

constexpr std::string_view kStyle = R"(<style>
text { font: 13px system-ui, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
.page { fill: #ffffff; stroke: #d1d9e0 }
.panel { fill: #f6f8fa }
.grid { stroke: #dfe4ea }
.leader { stroke: #818b98 }
.title { font-size: 18px; font-weight: 600 }
.heading { font-weight: 600 }
.note { font-size: 12px; fill: #59636e }
.peer { fill: #59636e }
.ours { fill: #c2410c; font-weight: 600 }
.levels { fill: none; stroke: #c2410c; stroke-width: 2; opacity: 0.4 }
@media (prefers-color-scheme: dark) {
  text { fill: #f0f6fc }
  .page { fill: #0d1117; stroke: #3d444d }
  .panel { fill: #151b23 }
  .grid { stroke: #2a313c }
  .note, .peer { fill: #9da7b3 }
  .ours { fill: #ff9650 }
  .levels { stroke: #ff9650 }
}
</style>
)";

std::string shortest(double number) {
  std::ostringstream text;
  text << number;
  return text.str();
}

std::string attribute(const std::string& name, double value) {
  return ' ' + name + "=\"" + tools::with_decimals(value, 1) + '"';
}

std::string element(const std::string& name, const std::string& style, const std::string& attributes) {
  return '<' + name + " class=\"" + style + '"' + attributes + "/>\n";
}

std::string as_character_data(const std::string& words) {
  std::string data;
  for (const char letter : tools::printable(words))
    data += letter == '<'   ? "&lt;"
            : letter == '>' ? "&gt;"
            : letter == '&' ? "&amp;"
                            : std::string(1, letter);
  return data;
}

std::string text_at(Point at, const std::string& style, const std::string& anchor, const std::string& words,
                    const std::string& attributes = {}) {
  return "<text class=\"" + style + "\" text-anchor=\"" + anchor + '"' + attribute("x", at.x) +
         attribute("y", at.y) + attributes + '>' + as_character_data(words) + "</text>\n";
}

std::string rectangle(const Box& box, const std::string& style) {
  return element("rect", style,
                 attribute("x", box.left) + attribute("y", box.top) + attribute("width", box.width) +
                     attribute("height", box.height) + attribute("rx", 6));
}

std::string line(const std::string& style, Point from, Point to) {
  return element(
      "line", style,
      attribute("x1", from.x) + attribute("y1", from.y) + attribute("x2", to.x) + attribute("y2", to.y));
}

// Keeps the text against the side of its box that faces the mark, whatever its true width.
std::string label_in(const Box& box, Point mark, const std::string& style, const std::string& words) {
  const double baseline = box.bottom() - 3.5;
  if (box.left > mark.x) return text_at({box.left, baseline}, style, "start", words);
  if (box.right() < mark.x) return text_at({box.right(), baseline}, style, "end", words);
  return text_at({mark.x, baseline}, style, "middle", words);
}

// The totals of some results: a panel for packing, and one for unpacking.
class ChartRow {
 public:
  explicit ChartRow(const Results& results)
      : results_(results), sizes_(percentages()), size_axis_(Axis::linear(sizes_)) {}

  std::string svg(const std::string& subject, double top) const {
    std::string out = "<g transform=\"translate(0 " + shortest(top) + ")\">\n";
    out += text_at({-(kPackPanel.top + kPackPanel.height / 2), 24}, "note", "middle",
                   "packed size, of the original", R"svg( transform="rotate(-90)")svg");
    for (const double tick : size_axis_.ticks()) {
      out += text_at({kPackPanel.left - 8, height_of(tick) + 4}, "note", "end", shortest(tick) + '%');
    }
    return out + panel(kPackPanel, "Packing " + subject, &RoundTrip::pack) +
           panel(kUnpackPanel, "Unpacking " + subject, &RoundTrip::unpack) + "</g>\n";
  }

 private:
  std::vector<double> percentages() const {
    std::vector<double> shares;
    for (const Standing& standing : results_.standings) {
      shares.push_back(100 * static_cast<double>(standing.total().packed_bytes) /
                       static_cast<double>(results_.plain_bytes()));
    }
    return shares;
  }

  double height_of(double size) const {
    return kPackPanel.bottom() - size_axis_.share(size) * kPackPanel.height;
  }

  std::string panel(const Box& frame, const std::string& heading, Cost RoundTrip::*direction) const {
    std::vector<double> speeds;
    for (const Standing& standing : results_.standings) {
      speeds.push_back(results_.megabytes_a_second(standing.total().*direction));
    }
    const Axis speed_axis = Axis::logarithmic(speeds);
    const auto across = [&](double speed) { return frame.left + speed_axis.share(speed) * frame.width; };

    std::string out =
        rectangle(frame, "panel") + text_at({frame.left, frame.top - 10}, "heading", "start", heading);
    for (const double tick : size_axis_.ticks()) {
      const double y = height_of(tick);
      if (y > frame.top + 1 && y < frame.bottom() - 1)
        out += line("grid", {frame.left, y}, {frame.right(), y});
    }
    for (const double tick : speed_axis.ticks()) {
      out += line("grid", {across(tick), frame.top}, {across(tick), frame.bottom()});
      out += text_at({across(tick), frame.bottom() + 18}, "note", "middle", shortest(tick));
    }
    out += text_at({frame.left + frame.width / 2, frame.bottom() + 36}, "note", "middle",
                   "MB a second (logarithmic)");

    std::vector<Mark> marks;
    for (std::size_t index = 0; index < speeds.size(); ++index) {
      const auto letters = static_cast<double>(results_.standings[index].contender.label.size());
      marks.push_back({{across(speeds[index]), height_of(sizes_[index])}, letters * kLetterWidth});
    }
    return out + plot(marks, frame);
  }

  std::string plot(const std::vector<Mark>& marks, const Box& frame) const {
    std::vector<Point> levels;
    std::string points;
    for (std::size_t index = 0; index < marks.size(); ++index) {
      const Contender& contender = results_.standings[index].contender;
      if (!contender.is_ssmar() || !contender.runs_by_default) continue;
      levels.push_back(marks[index].at);
      points += shortest(levels.back().x) + ',' + shortest(levels.back().y) + ' ';
    }
    const std::vector<Box> labels = place_labels(marks, frame, levels);
    std::string out = element("polyline", "levels", " points=\"" + points + '"');
    for (std::size_t index = 0; index < marks.size(); ++index) {
      const Contender& contender = results_.standings[index].contender;
      const Point at = marks[index].at;
      const std::string style = contender.is_ssmar() ? "ours" : "peer";
      // Among close marks, a label above or below could be taken for a neighbour's.
      if (const Point end = labels[index].nearest_to(at); end.y != at.y) out += line("leader", at, end);
      out += element(
          "circle", style,
          attribute("cx", at.x) + attribute("cy", at.y) + attribute("r", contender.is_ssmar() ? 6 : 4.5));
      out += label_in(labels[index], at, style, contender.label);
    }
    return out;
  }

  const Results& results_;
  std::vector<double> sizes_;
  Axis size_axis_;
};

}  // namespace

std::string chart(const Results& results, const std::vector<std::size_t>& shown_alone) {
  const std::string all = tools::counted(results.samples.size(), results.sample_noun());
  const double height = kTitleHeight + kRowHeight * static_cast<double>(1 + shown_alone.size()) + 4;
  std::string out = R"(<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 )" +
                    shortest(kPageWidth) + ' ' + shortest(height) + '"' + attribute("width", kPageWidth) +
                    attribute("height", height) + ">\n<title>Size against speed</title>\n";
  out += kStyle;
  out += rectangle({0.5, 0.5, kPageWidth - 1, height - 1}, "page");
  out += text_at({kPackPanel.left, 34}, "title", "start", "Size against speed");
  out += text_at({kPackPanel.left, 54}, "note", "start",
                 all + ", " + tools::with_commas(results.plain_bytes()) +
                     " bytes, one thread. Lower and further right is better.");
  double top = kTitleHeight;
  out += ChartRow(results).svg(all, top);
  for (const std::size_t sample : shown_alone) {
    top += kRowHeight;
    out += ChartRow(results.of_sample(sample)).svg(results.samples.at(sample).name, top);
  }
  return out + "</svg>\n";
}

}  // namespace ssmar::bench
