// What a benchmark found.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "tools/bench/contenders.h"
#include "tools/bench/process.h"

namespace ssmar::bench {

struct Sample {
  std::string path;
  std::string name;  // as reports show it
  std::uint64_t bytes = 0;
  SampleKind kind = SampleKind::kSingleFile;
};

struct RoundTrip {
  std::uint64_t packed_bytes = 0;
  Cost pack;
  Cost unpack;
};

struct Standing {
  Contender contender;
  std::vector<RoundTrip> trips;  // one for each sample

  // Bytes and seconds add up; memory is the highest peak.
  RoundTrip total() const {
    RoundTrip sum;
    for (const RoundTrip& trip : trips) {
      sum.packed_bytes += trip.packed_bytes;
      for (const auto direction : {&RoundTrip::pack, &RoundTrip::unpack}) {
        (sum.*direction).seconds += (trip.*direction).seconds;
        (sum.*direction).peak_bytes = std::max((sum.*direction).peak_bytes, (trip.*direction).peak_bytes);
      }
    }
    return sum;
  }
};

struct Results {
  std::vector<Sample> samples;
  std::vector<Standing> standings;
  unsigned rounds = 1;

  const char* sample_noun() const { return samples.at(0).kind == SampleKind::kFolder ? "folder" : "file"; }

  std::uint64_t plain_bytes() const {
    std::uint64_t sum = 0;
    for (const Sample& sample : samples) sum += sample.bytes;
    return sum;
  }

  Results of_sample(std::size_t index) const {
    Results one{.samples = {samples.at(index)}, .standings = standings, .rounds = rounds};
    for (Standing& standing : one.standings) standing.trips = {standing.trips.at(index)};
    return one;
  }

  double megabytes_a_second(const Cost& total) const {
    return static_cast<double>(plain_bytes()) / 1e6 / total.seconds;
  }
};

}  // namespace ssmar::bench
