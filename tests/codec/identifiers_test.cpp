#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "codec/block.h"
#include "codec/text/identifier_search.h"

namespace ssmar::codec::text {
namespace {

constexpr std::string_view kHex = "0123456789abcdef";

class RandomIdentifiers : public testing::Test {
 protected:
  std::string drawn(std::string_view digits, std::size_t count) {
    std::string out;
    while (out.size() < count) out += digits[random_() % digits.size()];
    return out;
  }

  std::string uuid() {
    std::string out = drawn(kHex, 36);
    out[8] = out[13] = out[18] = out[23] = '-';
    out[14] = '4';
    out[19] = drawn("89ab", 1)[0];
    return out;
  }

  static std::string lines(std::size_t count, const std::function<std::string(std::size_t)>& line) {
    std::string out;
    for (std::size_t i = 0; i < count; ++i) out += line(i) + "\n";
    return out;
  }

  // The text that the model is left with.
  static std::string rest_of(const std::string& text) {
    const auto taken = take_identifiers(as_bytes(text));
    if (!taken) return text;
    EXPECT_TRUE(as_text(taken->identifiers.put_into(taken->text, text.size() + 1)) == text);
    return std::string(as_text(taken->text));
  }

 private:
  std::mt19937 random_{1};
};

TEST_F(RandomIdentifiers, CostWithinOnePercentOfTheirEntropy) {
  const std::string csv =
      lines(2000, [&](std::size_t /*row*/) { return "paid," + uuid() + "," + drawn(kHex, 32); });
  const Bytes block = encode_block(as_bytes(csv), Content::kText, {});
  EXPECT_LT(block.size() * 8, 2000 * (122 + 128) * 1.01);
  EXPECT_TRUE(as_text(decode_block(block)) == csv);
  EXPECT_EQ(as_text(decode_block(block, {}, 1001)), csv.substr(0, 1001));
}

TEST_F(RandomIdentifiers, OfEachAlphabetAreTakenOut) {
  for (const std::string_view digits : std::span(kDigitSets).subspan(2)) {
    const std::string text = lines(1500, [&](std::size_t /*row*/) { return "key " + drawn(digits, 40); });
    EXPECT_LT(rest_of(text).size(), text.size() / 5) << digits;
  }
}

TEST_F(RandomIdentifiers, StayIfTheyComeAgain) {
  std::string last;
  const std::string text = lines(1000, [&](std::size_t row) { return row % 2 == 0 ? last = uuid() : last; });
  EXPECT_TRUE(rest_of(text) == text);
}

TEST_F(RandomIdentifiers, LeaveCountersAndSortedStartsToTheModel) {
  const std::string counters =
      lines(3000, [](std::size_t row) { return std::to_string(1'700'000'000'000'000 + row * 7); });
  EXPECT_TRUE(rest_of(counters) == counters);
  const std::string rest =
      rest_of(lines(3000, [&](std::size_t row) { return std::to_string(10'000 + row) + drawn(kHex, 27); }));
  EXPECT_EQ(rest.substr(0, 14), "10000\1\n10001\1\n");
}

TEST_F(RandomIdentifiers, GetOnlyPlaceholdersThatTheTextLacks) {
  std::string text = "\1\2\n" + lines(200, [&](std::size_t /*row*/) { return uuid(); });
  const std::string rest = rest_of(text);
  EXPECT_EQ(rest.size(), 3 + 200 * 2);
  EXPECT_EQ(rest.find_last_of("\1\2"), 1);
  for (char c = 0; c < 32; ++c) text += c;
  EXPECT_TRUE(rest_of(text) == text);
}

TEST_F(RandomIdentifiers, WithAnImpossiblePatternAreRefused) {
  for (const Bytes& fields :
       {Bytes{1, 0, 0, 0, 0, 0}, Bytes{1, 0, 0, 0, 1, 140, 0}, Bytes{3, 0, 0, 0, 1, 130}}) {
    ByteReader in(fields);
    EXPECT_THROW(Identifiers::read(in), DamagedArchive);
  }
}

}  // namespace
}  // namespace ssmar::codec::text
