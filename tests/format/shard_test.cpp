#include <algorithm>

#include "tests/format/support.h"

namespace ssmar::format {
namespace {

Contents many_blocks() {
  Contents contents = joined(sample_contents(), {{"huge", noise(20 * kBlock, 7)}});
  for (unsigned i = 0; i < 60; ++i) contents["small/" + std::to_string(i)] = noise(200 + 9 * i, 100 + i);
  return contents;
}

void expect_even_shares(const Contents& contents, std::uint32_t count, std::size_t block_size) {
  const std::vector<Bytes> parts =
      pack_parts(contents, count, small_blocks(codec::Codec::kStore, block_size));
  const Bytes merged = merge_parts(parts);
  EXPECT_TRUE(holds(merged, contents));
  for (const Bytes& part : parts) {
    EXPECT_NEAR(static_cast<double>(part.size() * count) / static_cast<double>(merged.size()), 1, 0.2);
  }
}

std::string refusal_of(const std::vector<Bytes>& parts) {
  return message_of<Error>([&] { merge_parts(parts); });
}

TEST(Shards, OfAFewBlocksEachMergeInAnyOrderIntoTheUnshardedBytes) {
  for (const std::uint32_t count : {1, 2, 7}) {
    std::vector<Bytes> parts = pack_parts(many_blocks(), count);
    for (const Bytes& part : parts) EXPECT_TRUE(verify(part).sound());
    std::reverse(parts.begin(), parts.end());
    EXPECT_EQ(merge_parts(parts), pack(many_blocks())) << count;
  }
}

TEST(Shards, AreEvenWhateverTheBlockSize) {
  for (const std::size_t block_size : {kBlock, 8 * kBlock, 100 * kBlock}) {
    expect_even_shares({{"huge", noise(40 * kBlock, 1)}}, 4, block_size);
    Contents small;
    for (unsigned i = 0; i < 200; ++i) small[std::to_string(i)] = noise(300 + i, i);
    expect_even_shares(small, 4, block_size);
  }
}

TEST(Shards, MayOutnumberTheFiles) {
  const Contents contents = {{"only", "one"}};
  EXPECT_TRUE(holds(merge_parts(pack_parts(contents, 5)), contents));
  EXPECT_TRUE(holds(merge_parts(pack_parts(sample_contents(), 30)), sample_contents()));
}

TEST(Shards, CannotBeUnpackedAlone) {
  EXPECT_EQ(remedy_for([] { unpack(pack_parts(sample_contents(), 2)[0]); }), Remedy::kMerge);
}

TEST(Merge, RefusesAMissingRepeatedForeignOrDamagedPart) {
  const Contents contents = sample_contents();
  const std::vector<Bytes> parts = pack_parts(contents, 3);
  EXPECT_EQ(refusal_of({parts[0], parts[2]}), "part 2 of 3 is missing");
  EXPECT_EQ(refusal_of({parts[0]}), "part 2 of 3 is missing, and 1 more");
  EXPECT_EQ(refusal_of({parts[0], parts[1], parts[2], parts[1]}), "part 2 of 3 is repeated, in p1 and p3");
  EXPECT_TRUE(mentions(refusal_of({pack(contents)}), "p0 is a whole archive"));
  for (const Bytes& foreign :
       {pack_parts(joined(contents, {{"a/one", "2"}}), 3)[2], pack_parts(contents, 4)[2],
        pack_parts(contents, 3, small_blocks(codec::Codec::kXz))[2]}) {
    EXPECT_TRUE(mentions(refusal_of({parts[0], parts[1], foreign}), "p2 does not belong with p0"));
  }
  for (std::size_t at = 0; at < parts[1].size(); at += 13) {
    Bytes damaged = parts[1];
    damaged[at] ^= 1;
    EXPECT_TRUE(mentions(message_of<DamagedArchive>([&] {
                           merge_parts({parts[0], damaged, parts[2]});
                         }),
                         "p1: "));
  }
}

TEST(Merge, AcceptsPartsFromMachinesThatNameOwnersDifferently) {
  std::vector<Input> inputs = inputs_of(sample_contents());
  for (Input& input : inputs) input.entry.owner.user = "someone";
  WriteOptions second = small_blocks();
  second.shard = {2, 2};
  EXPECT_TRUE(
      holds(merge_parts({pack_parts(sample_contents(), 2)[0], pack(inputs, second)}), sample_contents()));
}

TEST(VerifyByShard, GivesEachBlockToExactlyOneShard) {
  const Bytes archive = pack(sample_contents());
  for (const SectionHeader& block : sections_of(archive, SectionType::kBlock)) {
    Bytes damaged = archive;
    damaged[block.position + 60] ^= 1;
    int finders = 0;
    for (std::uint32_t index = 1; index <= 3; ++index) {
      EXPECT_TRUE(verify(archive, {false, {index, 3}}).sound());
      finders += verify(damaged, {false, {index, 3}}).sound() ? 0 : 1;
    }
    EXPECT_EQ(finders, 1);
  }
}

}  // namespace
}  // namespace ssmar::format
