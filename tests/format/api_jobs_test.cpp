// What the commands do, through the public interface alone.
#include <set>
#include <sstream>

#include "format/platform/system.h"
#include "ssmar/ssmar.h"
#include "tests/format/scratch_folder.h"
#include "tests/format/support.h"

namespace ssmar {
namespace {

class ApiJobs : public format::InScratchFolder {
 protected:
  static constexpr PackOptions kStored{.codec = PackOptions::Codec::kStore, .block_size = format::kBlock};

  Summary snapshot(const PackOptions& options = kStored) {
    return pack({at("d")}, Output(at("a"), IfExists::kSnapshot), options);
  }
  static std::optional<Failure> failure_in(const std::function<void()>& action) {
    try {
      action();
    } catch (const Failure& failure) {
      return failure;
    }
    return std::nullopt;
  }
};

TEST_F(ApiJobs, SnapshotsMakeAHistoryThatRepackShortens) {
  put("d/kept", "same");
  put("d/gone", "soon");
  snapshot();
  std::filesystem::remove(at("d/gone"));
  EXPECT_EQ(snapshot().removed, 1U);

  ArchiveReader reader(at("a"));
  const std::vector<Generation> history = reader.history();
  ASSERT_EQ(history.size(), 2U);
  EXPECT_TRUE(history[1].time_is_recorded);
  EXPECT_EQ(history[1].removed, 1U);
  std::vector<Change::Kind> changes;
  reader.list_versions("d/gone", [&](const Change& change) { changes.push_back(change.kind); });
  EXPECT_EQ(changes, (std::vector{Change::Kind::kAdded, Change::Kind::kRemoved}));
  EXPECT_EQ(ArchiveReader(at("a"), {.as_of = 1}).read("d/gone"), "soon");

  repack(at("a"), Output(at("a"), IfExists::kReplace), {.keep = 1}, kStored);
  EXPECT_EQ(ArchiveReader(at("a")).history().size(), 1U);
  EXPECT_EQ(get("a").find("soon"), std::string::npos);
  EXPECT_EQ(ArchiveReader(at("a")).read("d/kept"), "same");
}

TEST_F(ApiJobs, AnAppendThatIsNotFinishedLeavesWhatWasThere) {
  for (const std::string name : {"first", "unfinished", "second"}) {
    ArchiveWriter writer(at("a"), IfExists::kAppend, kStored);
    MemberInfo member;
    member.name = name;
    writer.add(member, format::noise(3 * format::kBlock, 1) + name);
    if (name != "unfinished") writer.finish();
  }
  ArchiveReader reader(at("a"));
  reader.verify();
  EXPECT_EQ(reader.members().size(), 2U);
  EXPECT_FALSE(reader.find("unfinished"));
}

TEST_F(ApiJobs, PartsAreMerged) {
  for (unsigned i = 0; i < 6; ++i) put("d/" + std::to_string(i), format::noise(format::kBlock, i));
  std::vector<Input> parts;
  for (const std::uint32_t index : {2U, 1U}) {
    PackOptions options = kStored;
    options.shard = Shard{index, 2};
    parts.emplace_back(at("part" + std::to_string(index)));
    pack({at("d")}, *parts.back().path(), options);
  }
  EXPECT_TRUE(failure_in([&] { merge({parts[0]}, Output(at("a"), IfExists::kRefuse)); }));
  merge(parts, Output(at("a"), IfExists::kRefuse));
  EXPECT_TRUE(ArchiveReader(at("a")).verify({.against = at("d")}).differences.empty());
}

TEST_F(ApiJobs, DamageIsReportedSalvagedAndRepaired) {
  for (unsigned i = 0; i < 20; ++i) put("d/" + std::to_string(i), format::noise(format::kBlock, i));
  PackOptions options = kStored;
  options.recovery_percent = 20;
  snapshot(options);
  const std::string original = get("a");
  EXPECT_FALSE(repair(at("a"), Output(at("copy"), IfExists::kRefuse)));
  std::string damaged = original;
  damaged.at(original.find(get("d/7"))) ^= 1;
  put("a", damaged);

  const auto failure = failure_in([&] { unpack(at("a"), at("out"), {.salvage = true}); });
  ASSERT_TRUE(failure && failure->report() != nullptr);
  EXPECT_EQ(failure->kind(), Failure::Kind::kDamaged);
  const std::vector<std::string>& affected = failure->report()->affected;
  ASSERT_EQ(affected.size(), 1U);
  for (unsigned i = 0; i < 20; ++i) {
    const std::string name = "d/" + std::to_string(i);
    EXPECT_EQ(get("out/" + name), name == affected[0] ? "" : get(name));
  }

  EXPECT_GT(repair(at("a"), Output(at("mended"), IfExists::kRefuse)).value_or(0), 0U);
  EXPECT_TRUE(get("mended") == original);
}

class CountingMonitor final : public Monitor {
 public:
  bool detailed_progress(const Progress& now) override {
    decoded = std::max(decoded, now.plain);
    return true;
  }
  std::uint64_t decoded = 0;
};

TEST_F(ApiJobs, ASeekDecodesOnlyTheBlocksThatItNeeds) {
  const std::string content = format::noise(40 * format::kBlock, 1);
  put("d/long", content);
  snapshot();
  CountingMonitor monitor;
  ArchiveReader reader(at("a"), {.monitor = &monitor});
  MemberReader file = reader.open("d/long");
  ASSERT_EQ(file.size(), content.size());
  std::string got(10, '\0');
  for (const std::size_t position : {content.size() - 10, std::size_t{5}}) {
    file.seek(position);
    ASSERT_EQ(file.read(got.data(), got.size()), got.size());
    EXPECT_EQ(got, content.substr(position, 10));
  }
  EXPECT_LE(monitor.decoded, 3 * format::kBlock);
  file.seek(content.size() + 1);
  EXPECT_EQ(file.read(got.data(), got.size()), 0U);
}

TEST_F(ApiJobs, PortionsCoverAFileAndNameItsBlocks) {
  const std::string content = format::noise(5 * format::kBlock, 1);
  put("d/long", content);
  snapshot();
  std::uint64_t covered = 0;
  std::set<std::uint32_t> blocks;
  for (const Portion& portion : ArchiveReader(at("a")).open("d/long").portions()) {
    EXPECT_EQ(portion.offset, covered);
    covered += portion.length;
    blocks.insert(portion.block);
  }
  EXPECT_EQ(covered, content.size());
  EXPECT_EQ(blocks.size(), 5U);
}

TEST_F(ApiJobs, ShardsOfASearchShareOutTheFiles) {
  constexpr unsigned kFiles = 12;
  for (unsigned i = 0; i < kFiles; ++i)
    put("d/" + std::to_string(i), format::prose(format::kBlock / 2, i) + "\nxyzzy\n");
  snapshot();
  ArchiveReader reader(at("a"));
  std::multiset<std::string> names;
  for (std::uint32_t index = 1; index <= 3; ++index) {
    const std::size_t before = names.size();
    Search search = reader.search({.patterns = {"xyzzy"}, .shard = {index, 3}});
    while (const Found* found = search.next()) {
      if (found->kind == Found::Kind::kLine) names.insert(found->name);
    }
    EXPECT_GT(names.size(), before);
  }
  EXPECT_EQ(names.size(), kFiles);
  EXPECT_EQ(std::set(names.begin(), names.end()).size(), kFiles);
  EXPECT_THROW(reader.search({.patterns = {"x"}, .shard = {4, 3}}), Failure);
}

TEST(Platform, BuffersNeedNothingOfTheSystem) {
  format::System bare;
  const format::SystemReplacement replacement(bare);
  const std::string text = format::prose(5000, 1);
  EXPECT_EQ(decompress(compress(text, {.level = PackOptions::Level::kFast, .password = "sesame"}),
                       {.password = "sesame"}),
            text);
  EXPECT_THROW(ArchiveReader("/dev/null"), Failure);
}

TEST_F(ApiJobs, TheClockIsThePlatforms) {
  struct Stopped final : format::System {
    format::Folder& current_folder() override { return format::native_system().current_folder(); }
    std::int64_t now() override { return 1234; }
  } stopped;
  const format::SystemReplacement replacement(stopped);
  put("d/f", "text");
  snapshot();
  EXPECT_EQ(ArchiveReader(at("a")).history().at(0).time, 1234);
}

}  // namespace
}  // namespace ssmar
