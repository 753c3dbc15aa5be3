#include <algorithm>

#include "format/layout/file_header.h"
#include "tests/format/support.h"

namespace ssmar::format {
namespace {

// Every kind of section and role in few bytes, since each byte is damaged in turn.
Contents little_contents() {
  return {
      {"a", prose(60, 1)}, {"b", noise(30, 2)}, {"long", std::string(2 * kBlock + 1, 'x')}, {"new", "added"}};
}

Bytes little_archive() {
  Contents first = little_contents();
  first.erase("new");
  return appended(pack(first, small_blocks(codec::Codec::kXz)), {input_of("new", "added")});
}

Bytes without(Bytes bytes, std::size_t start, std::size_t end) {
  bytes.erase(bytes.begin() + static_cast<std::ptrdiff_t>(start),
              bytes.begin() + static_cast<std::ptrdiff_t>(end));
  return bytes;
}

Contents one_file_a_block(int count) {
  Contents contents;
  for (int i = 0; i < count; ++i) contents[std::to_string(i)] = noise(kBlock, i);
  return contents;
}

Names names_in(const Contents& contents) {
  Names names;
  for (const auto& [name, content] : contents) names.push_back(name);
  return names;
}

void expect_found_and_harmless(const Bytes& damaged, std::size_t where) {
  for (const Access access : kBothAccesses) {
    for (const bool quick : {true, false}) {
      const Report report = verify(damaged, {quick, {}}, access);
      ASSERT_FALSE(report.sound());
      EXPECT_LE(report.damage.front().position, where);
      EXPECT_TRUE(mentions(report.damage.front().message, " byte"));
    }
    const Unpacked salvaged = unpack(damaged, access, salvaging());
    EXPECT_TRUE(is_part_of(salvaged.contents, little_contents()));
    EXPECT_TRUE(is_part_of(unpack(damaged, access).contents, salvaged.contents));
    EXPECT_FALSE(salvaged.report.sound());
    EXPECT_TRUE(salvaged.report.names_lost ||
                salvaged.contents.size() + salvaged.report.affected.size() == little_contents().size());
  }
}

TEST(Damage, AnyChangedByteIsFoundAndNeverDecodedIntoWrongData) {
  const Bytes archive = little_archive();
  ASSERT_TRUE(holds(archive, little_contents()));
  for (std::size_t at = 0; at < archive.size() && !HasFailure(); ++at) {
    SCOPED_TRACE(at);
    Bytes damaged = archive;
    damaged[at] ^= static_cast<std::uint8_t>(1U << (at % 8));
    expect_found_and_harmless(damaged, at);
  }
}

TEST(Damage, AnyTruncationIsFoundEvenAtTheEndOfAnEarlierGeneration) {
  const Bytes archive = little_archive();
  for (std::size_t size = 1; size < archive.size() && !HasFailure(); ++size) {
    SCOPED_TRACE(size);
    const Bytes cut = without(archive, size, archive.size());
    expect_found_and_harmless(cut, size);
    EXPECT_EQ(verify(cut).damage.size(), 1U);
    EXPECT_TRUE(mentions(verify(cut).damage.at(0).message, "cut short at byte " + std::to_string(size)));
  }
}

TEST(Damage, BytesAfterTheEndAreFound) {
  const Bytes archive = little_archive();
  for (const Bytes& tail : {Bytes{0}, archive}) {
    Bytes longer = archive;
    append(longer, tail);
    expect_found_and_harmless(longer, archive.size());
  }
}

TEST(Damage, ToABlockNamesItAndExactlyItsFiles) {
  Bytes archive = pack(sample_contents());
  const SectionHeader block = sections_of(archive, SectionType::kBlock).back();
  archive[block.position + 100] ^= 1;
  const Report report = verify(archive, {true, {}});
  ASSERT_EQ(report.damage.size(), 1U);
  EXPECT_TRUE(mentions(report.damage[0].message, "block 7 is damaged (checksum mismatch"));
  EXPECT_EQ(report.affected, (Names{"long-twin.txt", "long.txt"}));
  EXPECT_FALSE(report.names_lost);
  EXPECT_EQ(report.repairable, false);
}

TEST(Damage, SectionsOfAnotherArchiveInTheSamePlaceAreFound) {
  Bytes archive = pack({input_of("a", "mine")});
  const Bytes other = pack({input_of("b", "your")});
  std::copy_n(other.begin(), sections_of(other).back().position, archive.begin());
  EXPECT_TRUE(mentions(verify(archive).damage.at(0).message, "trailer"));
}

TEST(Damage, OtherFilesAreNotArchivesAndKnownFormatsAreNamed) {
  const Bytes inner = little_archive();
  const std::string tar = std::string(257, 'n') + "ustar" + std::string(as_text(inner));
  for (const Access access : kBothAccesses) {
    EXPECT_THROW(verify({}, {}, access), NotAnArchive);
    EXPECT_THROW(verify(as_bytes(prose(5000, 1)), {}, access), NotAnArchive);
    EXPECT_TRUE(mentions(message_of<NotAnArchive>([&] { verify(as_bytes(tar), {}, access); }), "a tar file"));
  }
  EXPECT_TRUE(mentions(message_of<NotAnArchive>([] { list(as_bytes("PK\3\4....")); }), "a zip file"));
}

TEST(Unpack, StopsAtTheFirstDamageUnlessItSalvages) {
  Bytes archive = pack(one_file_a_block(4));
  archive[sections_of(archive, SectionType::kBlock).at(1).position + 100] ^= 1;
  for (const Access access : kBothAccesses) {
    EXPECT_EQ(names_in(unpack(archive, access).contents), Names{"0"});
    EXPECT_EQ(names_in(unpack(archive, access, salvaging()).contents), (Names{"0", "2", "3"}));
  }
}

TEST(Salvage, RestoresEveryIntactFileWithBothEndsGone) {
  const Contents contents = one_file_a_block(6);
  const Bytes archive = pack(contents);
  const auto blocks = sections_of(archive, SectionType::kBlock);
  const Bytes middle =
      without(without(archive, blocks[4].position + 50, archive.size()), 0, blocks[1].position + 9);
  for (const Access access : kBothAccesses) {
    const Unpacked salvaged = unpack(middle, access, salvaging());
    EXPECT_EQ(names_in(salvaged.contents), (Names{"2", "3"}));
    EXPECT_TRUE(is_part_of(salvaged.contents, contents));
    EXPECT_EQ(salvaged.report.affected, Names{"4"});
    EXPECT_TRUE(salvaged.report.names_lost);
  }
}

TEST(Salvage, FindsItsWayAfterBytesThatWentMissing) {
  const Bytes archive = pack(one_file_a_block(3));
  const std::size_t at = sections_of(archive, SectionType::kBlock).at(1).position + 100;
  const Unpacked salvaged = unpack(without(archive, at, at + 512), Access::kRandom, salvaging());
  EXPECT_EQ(names_in(salvaged.contents), (Names{"0", "2"}));
  EXPECT_EQ(salvaged.report.affected, Names{"1"});
}

TEST(Salvage, IsNotFooledByArchivesWithinArchives) {
  Bytes archive = pack({input_of("innermost", "secret")});
  Contents contents;
  for (int depth = 0; depth < 3; ++depth) {
    contents = {{"nested" + std::to_string(depth), std::string(as_text(archive))}};
    archive = pack(contents);
    ASSERT_TRUE(holds(archive, contents));
  }
  for (std::size_t gone = 1; gone < sections_of(archive).back().position; ++gone) {
    EXPECT_TRUE(
        is_part_of(unpack(without(archive, 0, gone), Access::kRandom, salvaging()).contents, contents));
  }
  const SectionHeader block = sections_of(archive, SectionType::kBlock).at(0);
  EXPECT_THROW(
      unpack(ByteView(archive).subspan(block.position + 1, block.length + 27), Access::kRandom, salvaging()),
      NotAnArchive);
}

TEST(Salvage, DoesNotPassOffAnOlderVersionForADamagedOne) {
  Bytes archive = appended(pack({input_of("f", "older")}), {input_of("f", "newer")});
  archive[sections_of(archive).back().position - 1] ^= 1;
  const Unpacked salvaged = unpack(archive, Access::kRandom, salvaging());
  EXPECT_TRUE(salvaged.contents.empty());
  EXPECT_EQ(salvaged.report.affected, Names{"f"});
}

}  // namespace
}  // namespace ssmar::format
