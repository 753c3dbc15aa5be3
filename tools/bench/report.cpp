#include "tools/bench/report.h"

#include "tools/text/escape.h"
#include "tools/text/quantities.h"

namespace ssmar::bench {
namespace {

using Row = std::vector<std::string>;
using tools::with_commas;
using tools::with_decimals;

// The first row is the heading; the first column holds names and the rest numbers.
std::string markdown(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths(rows[0].size());
  for (const Row& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      widths[column] = std::max(widths[column], row[column].size());
    }
  }
  const auto line = [&](const Row& row) {
    std::string text = "| " + tools::align_left(row[0], widths[0]);
    for (std::size_t column = 1; column < row.size(); ++column) {
      text += " | " + tools::align_right(row[column], widths[column]);
    }
    return text + " |\n";
  };
  Row rule;
  for (const std::size_t width : widths)
    rule.push_back(std::string(width - 1, '-') + (rule.empty() ? '-' : ':'));
  std::string out = line(rows[0]) + line(rule);
  for (std::size_t index = 1; index < rows.size(); ++index) out += line(rows[index]);
  return out;
}

std::string cell_of(const std::string& name) {
  std::string cell;
  for (const char c : tools::printable(name)) cell.append(c == '|' ? "\\" : "").push_back(c);
  return cell;
}

std::vector<Row> size_rows(const Results& results) {
  std::vector<Row> rows = {{results.sample_noun(), "bytes"}};
  for (const Sample& sample : results.samples)
    rows.push_back({cell_of(sample.name), with_commas(sample.bytes)});
  rows.push_back({"total", with_commas(results.plain_bytes())});
  for (const Standing& standing : results.standings) {
    auto row = rows.begin();
    row->push_back(standing.contender.label);
    for (const RoundTrip& trip : standing.trips) (++row)->push_back(with_commas(trip.packed_bytes));
    rows.back().push_back(with_commas(standing.total().packed_bytes));
  }
  return rows;
}

std::vector<Row> total_rows(const Results& results) {
  const auto zpaq = std::find_if(results.standings.begin(), results.standings.end(),
                                 [](const Standing& standing) { return standing.contender.name == "zpaq"; });
  const bool has_zpaq = zpaq != results.standings.end();
  std::vector<Row> rows = {{"tool", "ratio", "pack s", "unpack s", "pack memory", "unpack memory"}};
  if (has_zpaq)
    rows[0].insert(rows[0].end(), {"size / zpaq's", "pack speed / zpaq's", "unpack speed / zpaq's"});
  for (const Standing& standing : results.standings) {
    const RoundTrip total = standing.total();
    rows.push_back({standing.contender.label, tools::format_ratio(results.plain_bytes(), total.packed_bytes),
                    with_decimals(total.pack.seconds, 2), with_decimals(total.unpack.seconds, 2),
                    tools::format_size(total.pack.peak_bytes), tools::format_size(total.unpack.peak_bytes)});
    if (!has_zpaq) continue;
    const RoundTrip peer = zpaq->total();
    const double size = static_cast<double>(total.packed_bytes) / static_cast<double>(peer.packed_bytes);
    rows.back().insert(rows.back().end(),
                       {with_decimals(size, 3), with_decimals(peer.pack.seconds / total.pack.seconds, 2),
                        with_decimals(peer.unpack.seconds / total.unpack.seconds, 2)});
  }
  return rows;
}

std::string fields_of(const RoundTrip& trip) {
  const auto cost = [](const std::string& direction, const Cost& spent) {
    return ", \"" + direction + "_seconds\": " + with_decimals(spent.seconds, 4) + ", \"" + direction +
           "_peak_bytes\": " + std::to_string(spent.peak_bytes);
  };
  return "\"packed_bytes\": " + std::to_string(trip.packed_bytes) + cost("pack", trip.pack) +
         cost("unpack", trip.unpack);
}

std::string json_of(const Standing& standing, const std::vector<Sample>& samples) {
  std::string out = "  {\"name\": " + tools::json_string(standing.contender.name) +
                    ", \"label\": " + tools::json_string(standing.contender.label) + ", " +
                    fields_of(standing.total()) + ", \"files\": [";
  for (std::size_t index = 0; index < samples.size(); ++index) {
    out += std::string(index == 0 ? "" : ",") +
           "\n    {\"name\": " + tools::json_string(samples[index].name) +
           ", \"bytes\": " + std::to_string(samples[index].bytes) + ", " + fields_of(standing.trips[index]) +
           '}';
  }
  return out + "]}";
}

}  // namespace

std::string tables(const Results& results) {
  return markdown(size_rows(results)) + '\n' + markdown(total_rows(results));
}

std::string json(const Results& results) {
  std::string entries;
  for (const Standing& standing : results.standings) {
    entries += (entries.empty() ? "\n" : ",\n") + json_of(standing, results.samples);
  }
  return "{\"rounds\": " + std::to_string(results.rounds) +
         ", \"bytes\": " + std::to_string(results.plain_bytes()) + ", \"tools\": [" + entries + "]}\n";
}

}  // namespace ssmar::bench
