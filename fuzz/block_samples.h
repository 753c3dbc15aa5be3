#pragma once

#include <random>
#include <string>
#include <vector>

#include "codec/block.h"

namespace ssmar::codec::text {}

namespace ssmar::fuzz {

namespace text = codec::text;

inline constexpr std::size_t kVariants = static_cast<std::size_t>(codec::Variant::kFull) + 1;

// Enough of them for the default codec to turn to its contexts for records.
inline std::string sample_records() {
  std::string lines;
  for (int i = 0; i < 40; ++i) {
    const std::string number = std::to_string(i * 37);
    lines.append(i < 20 ? "" : "{\"n\":[")
        .append(number)
        .append(",1.")
        .append(number)
        .append(i < 20 ? ",\"x\"\n" : "]}\n");
  }
  return lines;
}

inline std::string sample_identifiers() {
  std::mt19937 random(1);
  std::string lines;
  for (int i = 0; i < 100 * 33; ++i) lines += i % 33 == 32 ? '\n' : "0123456789abcdef"[random() % 16];
  return lines;
}

inline std::vector<std::string> short_samples() {
  return {
      "The quick brown FOX didn't jump.\r\nThe quick brown fox did, twice; the quick brown dog never "
      "did.\r\n",
      "{\"id\":1024,\"at\":\"2021-03-04T05:06:07Z\"}\n{\"id\":1025,\"at\":\"2021-03-04T05:06:09Z\"}\n"
      "1,2.5,x\n2,2.75,x\n",
      "Князь сказал, что князь придёт. Князь ушёл. 红楼梦红楼梦 qzxqzx qzxqzx \xfb\xff",
      "ქართული ენა, ქართული ანბანი, ქართული ენა"};
}

// Prose, records and letters; with identifiers, and with long runs.
inline std::vector<std::string> block_samples() {
  std::vector<std::string> samples = {sample_records(), sample_identifiers()};
  for (const std::string& sample : short_samples()) {
    samples.push_back(sample + sample);
    std::string& repeated = samples.emplace_back();
    while (repeated.size() < 2000) repeated += sample;
  }
  return samples;
}

template <class Record>
Bytes written(const Record& record) {
  Bytes bytes;
  record.write(bytes);
  return bytes;
}

}  // namespace ssmar::fuzz
