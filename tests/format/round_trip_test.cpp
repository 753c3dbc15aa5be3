#include <algorithm>
#include <random>

#include "format/base/checksum.h"
#include "tests/format/support.h"

namespace ssmar::format {
namespace {

Entry without_findings(Entry entry) {
  entry.checksum = 0;
  entry.codec.reset();
  return entry;
}

// Holds `size` zeros, and counts how many were really read.
class Zeros final : public Source {
 public:
  Zeros(std::uint64_t size, std::uint64_t& bytes_read) : left_(size), bytes_read_(bytes_read) {}

  std::size_t read(Buffer buffer) override {
    const std::size_t count = skip(buffer.size());
    std::fill_n(buffer.begin(), count, 0);
    bytes_read_ += count;
    return count;
  }
  std::uint64_t skip(std::uint64_t count) override {
    count = std::min(count, left_);
    left_ -= count;
    return count;
  }

 private:
  std::uint64_t left_;
  std::uint64_t& bytes_read_;
};

TEST(RoundTrip, AnArchiveOfNothingIsSound) { EXPECT_TRUE(holds(pack(Contents()), {})); }

TEST(RoundTrip, SizesEitherSideOfEveryBoundaryComeBack) {
  Contents contents;
  for (const std::size_t size :
       {std::size_t{1}, kBlock, 2 * kBlock, std::size_t{4096}, codec::kContentSampleBytes}) {
    for (const std::size_t near : {size - 1, size, size + 1})
      contents[std::to_string(near)] = noise(near, near);
  }
  for (const std::size_t block : {kBlock, kBlock - 1}) {
    const WriteOptions options = small_blocks(codec::Codec::kStore, block);
    EXPECT_TRUE(holds(pack(contents, options), contents));
    for (const bool known : {true, false}) {
      const auto stream = [&](ContainerWriter& writer) {
        for (const auto& [name, content] : contents) add_streamed(writer, name, content, known);
      };
      EXPECT_TRUE(holds(write_with(stream, options), contents));
    }
  }
}

TEST(RoundTrip, RandomTreesGiveTheSameBytesForAnyThreadCountAndOrder) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    std::mt19937 random(seed);
    Contents contents;
    for (int i = 0; i < 30; ++i) {
      const std::size_t size = random() % 8 == 0 ? random() % (4 * kBlock) : random() % 4 * 150;
      contents["d" + std::to_string(random() % 4) + "/f" + std::to_string(i) + (i % 3 == 0 ? ".c" : ".h")] =
          random() % 3 == 0 ? noise(size, random() % 3) : prose(size, random() % 3);
    }
    WriteOptions options = small_blocks(codec::Codec::kXz);
    const Bytes archive = pack(contents, options);
    EXPECT_TRUE(holds(archive, contents)) << seed;

    std::vector<Input> inputs = inputs_of(contents);
    std::shuffle(inputs.begin(), inputs.end(), random);
    options.resources.threads = 2 + seed;
    options.verify = true;
    EXPECT_EQ(pack(inputs, options), archive) << seed;
    EXPECT_EQ(unpack(archive, Access::kRandom, {}, {{}, options.resources}).contents, contents) << seed;
  }
}

TEST(RoundTrip, EveryKindOfMemberKeepsItsMetadata) {
  std::vector<Input> inputs = {input_of("\xff\n\x1b-" + std::string(5000, 'n'), "content")};
  for (const EntryType type : {EntryType::kDirectory, EntryType::kSymbolicLink, EntryType::kFifo,
                               EntryType::kCharacterDevice, EntryType::kBlockDevice}) {
    inputs.push_back({entry_named("type" + std::to_string(inputs.size()), type), {}, {}});
  }
  inputs[0].entry.mode = 07777;
  inputs[0].entry.owner = {~std::uint64_t{0}, 5, "someone", "staff"};
  inputs[0].entry.modified = {std::numeric_limits<std::int64_t>::min(), 999'999'999};
  inputs[0].entry.attributes = {{"user.a", std::string("\0\1", 2)}, {"user.empty", ""}};
  inputs[1].entry.modified = {std::numeric_limits<std::int64_t>::max(), 1};
  inputs[1].entry.access_acl = "user::rwx,user:7:r--";
  inputs[1].entry.default_acl = "other::---";
  inputs[2].entry.link_target = "../\xfe";
  inputs[4].entry.device_major = 0xffffffff;
  inputs[5].entry.device_minor = 17;

  const Bytes archive = pack(inputs);
  for (const Access access : kBothAccesses) {
    const Unpacked unpacked = unpack(archive, access);
    ASSERT_EQ(unpacked.entries.size(), inputs.size());
    for (const Input& input : inputs) {
      EXPECT_TRUE(without_findings(unpacked.entries.at(input.entry.name)) == input.entry) << input.entry.name;
    }
  }
}

TEST(RoundTrip, HolesComeBackWhereTheyWere) {
  for (const std::size_t data : {std::size_t{10}, kBlock}) {
    std::string content(15'000 + 2 * data, '\0');
    content.replace(5000, data, noise(data, 1)).replace(10'000 + data, data, noise(data, 2));
    Input input = input_of("sparse", content);
    input.entry.holes = {{0, 5000}, {5000 + data, 5000}, {10'000 + 2 * data, 5000}};
    const Bytes archive = pack({input});
    EXPECT_TRUE(holds(archive, {{"sparse", content}}));
    EXPECT_LT(archive.size(), 2 * data + 400);
    EXPECT_TRUE(
        holds(write_with([&](ContainerWriter& writer) { writer.add(input.entry, input.open().get()); }),
              {{"sparse", content}}));
  }
}

TEST(RoundTrip, TenGigabytesOfHolesAreNeitherReadNorStored) {
  constexpr std::uint64_t kSize = 10'000'000'000;
  std::uint64_t bytes_read = 0;
  Input input{entry_named("disk"), [&] { return std::make_unique<Zeros>(kSize, bytes_read); }, {}};
  input.entry.size = kSize;
  input.entry.holes = {{100, kSize - 200}};
  const Bytes archive = pack({input});
  EXPECT_LT(bytes_read, 1000U);
  EXPECT_LT(archive.size(), 400U);
  EXPECT_EQ(list(archive).entries.at(0).size, kSize);
  EXPECT_TRUE(verify(archive).sound());
}

TEST(List, IsSortedWithFoldersBeforeTheirContentAndGivesWholeFileChecksums) {
  const Contents contents = {{"a.txt", "x"}, {"a/b", prose(3 * kBlock, 1)}, {"a-", ""}};
  std::vector<Input> inputs = inputs_of(contents);
  inputs.push_back({entry_named("a/", EntryType::kDirectory), {}, {}});
  const Listed listing = list(pack(inputs, small_blocks(codec::Codec::kXz)));
  Names names;
  for (const Entry& entry : listing.entries) {
    names.push_back(entry.name);
    if (entry.type == EntryType::kFile) {
      EXPECT_EQ(entry.checksum, checksum(as_bytes(contents.at(entry.name))));
    }
  }
  EXPECT_EQ(names, (Names{"a", "a/b", "a-", "a.txt"}));
  EXPECT_EQ(listing.entries[1].codec, codec::Codec::kXz);
  EXPECT_EQ(listing.report.info.files, 3U);
  EXPECT_EQ(listing.report.info.plain_bytes, 3 * kBlock + 1);
  EXPECT_EQ(listing.report.info.blocks, 4U);
}

TEST(List, LearnsTheSizeOfAStreamFromItsLastPiece) {
  const Bytes archive =
      write_with([](ContainerWriter& writer) { add_streamed(writer, "s", noise(5000, 1), false); });
  EXPECT_EQ(list(archive).entries.at(0).size, 5000U);
}

TEST(Overhead, OfOneFileIsAtMost170Bytes) {
  Input input = input_of("kafka.log", noise(100'000, 1));
  input.entry.owner = {0, 0, "root", "root"};
  input.entry.modified = {1'800'000'000, 987'654'321};
  const Bytes archive = pack({input}, small_blocks(codec::Codec::kStore, 0));
  EXPECT_LE(archive.size() - sections_of(archive, SectionType::kBlock).at(0).length, 170U);
  EXPECT_LT(pack({input_of("empty", "")}).size(), 150U);
}

TEST(Overhead, OfTenMegabytesIsUnderAHundredthOfAPercentAtEveryLevel) {
  const Contents contents = {{"random", noise(10'000'000, 1)}};
  for (const codec::Level level : {codec::Level::kFast, codec::Level::kDefault, codec::Level::kMax}) {
    const WriteOptions options =
        small_blocks(codec::Codec::kStore, codec::default_block_size({.level = level}));
    EXPECT_LT(pack(contents, options).size(), 10'001'000U);
  }
}

TEST(Overhead, OfManySmallFilesIsLittleMoreThanTheirChecksums) {
  Contents contents;
  for (int i = 0; i < 5000; ++i) contents["logs/" + std::to_string(i) + ".log"] = std::to_string(10'000 + i);
  EXPECT_LT(pack(contents, small_blocks(codec::Codec::kStore, 0)).size(), 5000U * (5 + 8 + 1));
}

Names order_of_storage(ByteView archive) {
  Names order;
  ExtractOptions options{[&](const Entry& entry) { return order.push_back(entry.name), false; }};
  unpack(archive, Access::kLikePipe, options);
  return order;
}

TEST(Blocks, OfManyTextsHaveTheLargeOnesLastWhereDecodingIsSlowAndSizeIsNotAll) {
  // Runs are taken out as repeats, which leaves the model little to do.
  Contents contents;
  for (char letter = 'a'; letter < 'e'; ++letter) contents[{letter}] = std::string(600'000, letter);
  for (int i = 100; i < 200; ++i) contents["small" + std::to_string(i)] = std::to_string(i) + " words\n";
  const auto first_with = [&](const codec::Settings& settings) {
    WriteOptions options;
    options.settings = settings;
    const Bytes archive = pack(contents, options);
    EXPECT_TRUE(holds(archive, contents));
    return order_of_storage(archive).at(0);
  };
  EXPECT_EQ(first_with({.level = codec::Level::kFast}), "small100");
  EXPECT_EQ(first_with({.level = codec::Level::kMax}), "a");
  EXPECT_EQ(first_with({.codec = codec::Codec::kXz}), "a");
}

TEST(Blocks, HoldOneKindOfContentWithLikeBesideLike) {
  const Contents contents = {{"a.h", "one one\n"},
                             {"b.c", "two two\n"},
                             {"c.h", "three three\n"},
                             {"d.c", noise(500, 1)},
                             {"e.c", "four\n"}};
  const Bytes archive = pack(contents, small_blocks(codec::Codec::kXz));
  EXPECT_EQ(list(archive).report.info.blocks, 2U);
  EXPECT_EQ(order_of_storage(archive), (Names{"b.c", "e.c", "a.h", "c.h", "d.c"}));
}

TEST(Blocks, OfALongFileAreNearlyEqualAndStartAtEvenOffsets) {
  const Bytes archive =
      pack({input_of("f", noise(2 * kBlock + 3, 1))}, small_blocks(codec::Codec::kStore, kBlock + 1));
  std::vector<std::size_t> sizes;
  for (const SectionHeader& block : sections_of(archive, SectionType::kBlock)) {
    sizes.push_back(block.length - codec::BlockHeader::kBytes);
  }
  EXPECT_EQ(sizes, (std::vector<std::size_t>{1368, 1368, 1363}));
}

TEST(Blocks, OfAMixedStreamAreItsTextAndTheRest) {
  std::string content;
  for (unsigned i = 0; i < 3; ++i) content += prose(16'384, i) + noise(24'576, i);
  for (const std::size_t block : {std::size_t{1} << 20, std::size_t{81'920}}) {
    WriteOptions options = small_blocks(codec::Codec::kMix, block);
    options.settings.level = codec::Level::kFast;
    const Bytes archive =
        write_with([&](ContainerWriter& writer) { add_streamed(writer, "s", content, false); }, options);
    EXPECT_EQ(unpack(archive).contents, (Contents{{"s", content}}));
    const ArchiveInfo info = list(archive).report.info;
    ASSERT_EQ(info.codecs.size(), 2U);
    EXPECT_EQ(info.codecs[0].plain_bytes, 3U * 16'384);
    EXPECT_EQ(info.codecs[1].codec, codec::Codec::kStore);
  }
}

TEST(ContainerWriter, RefusesWhatCouldNotBeReadBack) {
  EXPECT_THROW(pack({input_of("a", "1"), input_of("a", "2")}), Error);
  EXPECT_THROW(pack({input_of("a", "1"), input_of("a/b", "2")}), Error);
  EXPECT_THROW(pack(Contents(), small_blocks(codec::Codec::kStore, 1023)), Error);
  for (const std::uint64_t size : {std::uint64_t{4}, 3 * kBlock}) {
    Input input = input_of("cut", noise(size - 1, 1));
    input.entry.size = size;
    EXPECT_THROW(write_with([&](ContainerWriter& writer) { writer.add(input.entry, input.open().get()); }),
                 Error);
  }
  std::vector<Notice> notices;
  EXPECT_TRUE(holds(pack({input_of("", "1"), input_of(std::string("a\0b", 3), "2")}, noting(notices)), {}));
  EXPECT_EQ(notices.size(), 2U);
}

}  // namespace
}  // namespace ssmar::format
