#include <random>

#include "format/wrap/rewrap.h"
#include "format/wrap/unwrapper.h"
#include "tests/codec/wrapping.h"
#include "tests/format/support.h"

namespace ssmar::format {
namespace {

using wrapping::base64;
using wrapping::gzip;
using wrapping::zip_entry;

WriteOptions unwrapping(std::size_t block_size = 1 << 20) {
  WriteOptions options = small_blocks(codec::Codec::kXz, block_size);
  options.settings.level = codec::Level::kFast;
  return options;
}

struct Opened {
  std::string leaves;
  std::string plain;
  std::string all;
  std::size_t layers = 0;
};

Opened opened(const std::string& data, bool opens_png = false, std::size_t step = 1 << 30) {
  Opened result;
  Unwrapper unwrapper({1 << 18, opens_png}, {[&](ByteView plain) {
                                               result.plain += as_text(plain);
                                               result.all += as_text(plain);
                                             },
                                             [&](ByteView wrapped, const Unwrapped& contents) {
                                               result.leaves += as_text(contents.leaf_bytes);
                                               result.all += as_text(wrapped);
                                               result.layers += contents.layers;
                                             }});
  unwrapper.begin();
  for (std::size_t at = 0; at < data.size(); at += step)
    unwrapper.write(as_bytes(data).subspan(at, std::min(step, data.size() - at)));
  unwrapper.end();
  EXPECT_TRUE(result.all == data);
  return result;
}

bool shows(const std::string& data, const std::string& inner) {
  return opened(data).leaves.find(inner) != std::string::npos;
}

Contents wrapped_samples() {
  const std::string text = prose(20'000, 1);
  const std::string long_text = prose(40'000, 2);
  return {{"gzip", gzip(text)},
          {"members", gzip(text, {1}) + gzip("") + gzip(long_text, {9})},
          {"zip", zip_entry("a.xml", text) + zip_entry("b.jpg", noise(3000, 1)) + zip_entry("c", long_text) +
                      "PK\5\6"},
          {"pdf", "%PDF-1.4\n1 0 obj <</Filter/FlateDecode>> stream\n" +
                      wrapping::zlib(text, {.window_bits = 12}) + "\nendstream\n"},
          {"mail", "Subject: a zip\r\n\r\n" + base64(zip_entry("a", text), 76, "\r\n") + "\r\n--end--\r\n"},
          {"cut", gzip(long_text).substr(0, 3000)},
          {"odd", zip_entry("a", "", wrapping::odd_stream(long_text)) +
                      zip_entry("b", "", wrapping::stream_with_odd_tables(text))}};
}

TEST(Wrappers, OfEveryKindAreOpenedAndComeBack) {
  for (const auto& [name, content] : wrapped_samples()) {
    const Bytes archive = pack({{name, content}}, unwrapping());
    EXPECT_TRUE(holds(archive, {{name, content}})) << name;
    EXPECT_EQ(list(archive).report.info.wrapper_bytes, content.size()) << name;
    EXPECT_GT(list(archive).report.info.unwrapped_bytes, 6000U) << name;
  }
}

TEST(Wrappers, SpanBlocksBatchesAndParts) {
  Contents contents = wrapped_samples();
  contents["long"] = gzip(prose(900'000, 3), {1});
  contents["long again"] = contents["long"];
  contents["gzip again"] = contents["gzip"];
  for (const bool find_repeats : {true, false}) {
    WriteOptions options = unwrapping(8 * kBlock);
    options.find_repeats = find_repeats;
    EXPECT_TRUE(holds(pack(contents, options), contents));
    EXPECT_TRUE(holds(merge_parts(pack_parts(contents, 3, options)), contents));
  }
}

TEST(Wrappers, StayClosedWhenAskedAndForThePlainCodecs) {
  WriteOptions options = unwrapping();
  options.unwrap = false;
  for (const WriteOptions& each :
       {options, small_blocks(codec::Codec::kStore), small_blocks(codec::Codec::kPaper)})
    EXPECT_EQ(list(pack({{"a", gzip(prose(3000, 1))}}, each)).report.info.wrapper_bytes, 0U);
}

TEST(Wrappers, HoldRepeatsOfPlainFilesAndOfEarlierGenerations) {
  const std::string text = prose(60'000, 1);
  const Bytes first = pack({{"a", text}}, unwrapping());
  const Contents later = {{"b", gzip("new start" + text, {9})}, {"c", base64(text, 64)}};
  const Bytes second = appended(first, inputs_of(later), unwrapping());
  EXPECT_TRUE(holds(second, joined({{"a", text}}, later)));
  EXPECT_LT(second.size(), first.size() + 600);
}

TEST(Wrappers, GiveTheSameArchiveOnAnyThreadsAndMemory) {
  WriteOptions options = unwrapping(8 * kBlock);
  const Bytes archive = pack(wrapped_samples(), options);
  options.resources = {4, 8 << 20, {}};
  EXPECT_EQ(pack(wrapped_samples(), options), archive);
}

TEST(Wrappers, ThatAreDamagedAnywhereComeBack) {
  std::mt19937 random(1);
  Contents contents;
  for (const auto& [name, content] : wrapped_samples()) {
    for (int round = 0; round < 6; ++round) {
      std::string& damaged = contents[name + std::to_string(round)] = content;
      damaged.replace(random() % (round < 2 ? 40 : damaged.size()), random() % 3,
                      noise(1 + random() % 2, random()));
    }
  }
  EXPECT_TRUE(holds(pack(contents, unwrapping()), contents));
}

TEST(Wrappers, LoseOnlyTheirOwnFilesWithABlock) {
  const Contents contents = {{"a", gzip(prose(9000, 1))}, {"b", noise(20'000, 2)}};
  Bytes archive = pack(contents, unwrapping(8 * kBlock));
  archive.at(sections_of(archive, SectionType::kBlock).at(1).position + SectionHeader::kBytes + 30) ^= 1;
  const Unpacked salvaged = unpack(archive, Access::kRandom, salvaging());
  EXPECT_FALSE(salvaged.report.sound());
  EXPECT_EQ(salvaged.contents, (Contents{{"b", contents.at("b")}}));
}

TEST(Wrappers, MoveTheProgressByWhatTheyHold) {
  const std::string text = prose(60'000, 1);
  const Contents contents = {{"a", gzip(text)}, {"b", noise(gzip(text).size(), 1)}};
  WriteOptions options = unwrapping();
  std::vector<Progress> seen;
  options.resources.progress = [&](const Progress& now) { seen.push_back(now); };
  pack(contents, options);
  EXPECT_EQ(seen.back().total, 2 * gzip(text).size());
  EXPECT_EQ(seen.back().done, seen.back().total);
  const auto after_first = std::ranges::find_if(
      seen, [](const Progress& now) { return 2 * now.plain >= now.total && now.plain > 0; });
  ASSERT_LT(after_first->plain, after_first->total);
  EXPECT_GT(after_first->done * 10, after_first->total * 7);
}

TEST(Unwrapper, FindsBase64InEveryUsualLayout) {
  for (const std::size_t size : {2000, 2001, 2002, 57 * 40}) {
    const std::string picture = noise(size, 1);
    EXPECT_TRUE(shows("<img src=\"data:image/png;base64," + base64(picture) + "\">", picture));
    EXPECT_TRUE(shows("\n\n" + base64(picture, 76) + "\n\n--boundary", picture));
    EXPECT_TRUE(shows("-----\r\n" + base64(picture, 64, "\r\n") + "\r\n-----", picture));
    EXPECT_TRUE(shows("\"a\\n" + base64(picture, 76, "\\n") + "\\n\"", picture));
    EXPECT_TRUE(shows("[\"" + base64(picture, 76, "\\n\",\n      \"") + "\\n\"]", picture));
  }
}

TEST(Unwrapper, LeavesWhatOnlyLooksLikeBase64) {
  std::string hex;
  for (const char byte : noise(5000, 1)) hex += "0123456789abcdef"[byte & 15];
  EXPECT_EQ(opened(hex).layers, 0U);
  EXPECT_EQ(opened(base64(noise(3000, 1), 61)).layers, 0U);
  std::string spare_bits_set = base64(noise(1000, 1));
  spare_bits_set[spare_bits_set.size() - 3] = 'B';
  EXPECT_EQ(opened(spare_bits_set).layers, 1U);
}

TEST(Unwrapper, StopsAtItsDepth) {
  const std::string text = prose(5000, 1);
  std::string nested = text;
  for (unsigned depth = 1; depth <= 50; ++depth) {
    nested += prose(20'000, depth);
    nested = zip_entry("inner.zip", nested);
    if (depth > kMaxLayerDepth + 1 && depth < 50) continue;
    EXPECT_EQ(opened(nested).layers, std::min(depth, kMaxLayerDepth));
    EXPECT_EQ(shows(nested, text), depth <= kMaxLayerDepth);
  }
}

TEST(Unwrapper, StopsAtItsExpansion) {
  const std::string bomb = gzip(std::string(8 << 20, '\0'));
  EXPECT_EQ(opened(bomb).layers, 0U);
  std::string many;
  for (int i = 0; i < 300; ++i) many += gzip(std::string(50'000, 'z'));
  for (const std::string& data : {many, gzip(many), gzip(gzip(many) + gzip(bomb))})
    EXPECT_LT(opened(data).leaves.size(), 70'000 + kMostExpansion * data.size());
}

TEST(Unwrapper, LeavesWhatDoesNotPay) {
  EXPECT_EQ(opened(gzip(noise(50'000, 1))).layers, 0U);
  EXPECT_EQ(opened(noise(2 << 20, 1)).layers, 0U);
}

TEST(Unwrapper, OpensPngOnlyWhenAsked) {
  const std::string pixels = prose(30'000, 1);
  EXPECT_EQ(opened(wrapping::png(pixels, 4096)).layers, 0U);
  EXPECT_EQ(opened(wrapping::png(pixels, 4096), true).leaves, pixels);
}

TEST(Unwrapper, FollowsAStreamThroughItsWindowInAnySteps) {
  std::string text;
  for (unsigned i = 0; i < 90; ++i)
    text += prose(1000, i) + std::string(99'000, static_cast<char>('a' + i % 26));
  const std::string data = noise(3 << 20, 1) + gzip(text, {0});
  const Opened whole = opened(data);
  EXPECT_LT(whole.plain.size(), (3U << 20) + 100);
  EXPECT_TRUE(whole.leaves.ends_with(text.substr(text.size() - 1000)));
  EXPECT_TRUE(opened(data, false, 77'777).leaves == whole.leaves);
}

TEST(Recipe, ThatBreaksARuleIsRefused) {
  const auto fault = [](const Bytes& recipe, const std::string& leaves, std::size_t length) {
    codec::deflate::Matcher matcher;
    return message_of<Error>([&] { rewrap(recipe, as_bytes(leaves), length, matcher); });
  };
  EXPECT_EQ(fault({6, 0, 0, 1, 3, 0}, "abc", 4), "nothing was thrown");
  EXPECT_TRUE(mentions(fault({6, 0, 0, 1, 3, 0}, "abc", 5), "declared size"));
  EXPECT_TRUE(mentions(fault({1, 2}, "abc", 2), "leaves of no step"));
  EXPECT_TRUE(mentions(fault({1, 0}, "", 1), "makes nothing"));
  EXPECT_TRUE(mentions(fault({0}, "", 1), "never began"));
  EXPECT_TRUE(mentions(fault({7, 0, 1, 1, 0}, "a", 13), "impossible size"));
  EXPECT_TRUE(mentions(fault({6, 0, 33}, "", 1), "impossible layout"));
  EXPECT_TRUE(mentions(fault({7, 1, 7, 1, 7, 1, 7, 1, 7, 1}, "", 1), "too deep"));
  EXPECT_TRUE(mentions(fault({7, 1, 7, 1, 7, 1, 7, 1, 1, 100, 0, 0, 0, 0}, std::string(100, 'a'), 1),
                       "too much work"));
  EXPECT_TRUE(mentions(fault({8}, "", 1), "recipe step 8"));
}

std::string rows_of_a_database(std::size_t count) {
  std::string rows;
  for (unsigned i = 0; i < count; ++i) rows += wrapping::number(i, 4, true) + "\3\1\x17\2" + prose(40, i);
  return rows;
}

TEST(TextWithBinary, GoesToTheModelWhereItPaysAndNoiseDoesNot) {
  WriteOptions options = unwrapping();
  options.settings.codec = codec::Codec::kMix;
  for (const std::size_t count : {300, 6000}) {
    const Contents contents = {{"db", rows_of_a_database(count)}, {"noise", noise(9000, 1)}};
    const Bytes archive = pack(contents, options);
    EXPECT_EQ(unpack(archive).contents, contents);
    const std::vector<CodecUse> codecs = list(archive).report.info.codecs;
    ASSERT_EQ(codecs.size(), 2U);
    EXPECT_EQ(codecs[0].codec, codec::Codec::kMix);
    EXPECT_EQ(codecs[1].plain_bytes, 9000U);
  }
}

}  // namespace
}  // namespace ssmar::format
