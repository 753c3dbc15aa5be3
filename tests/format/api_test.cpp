#include <sstream>

#include "ssmar/ssmar.h"
#include "tests/format/support.h"

namespace ssmar {
namespace {

constexpr PackOptions kQuick{PackOptions::Codec::kXz, PackOptions::Level::kFast, 2, format::kBlock, 0};

std::optional<Failure::Kind> failure_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Failure& failure) {
    return failure.kind();
  }
  return std::nullopt;
}

MemberInfo member_named(std::string name, MemberInfo::Type type = MemberInfo::Type::kFile,
                        std::string target = {}) {
  return {std::move(name), type, 0, 5, 6, std::move(target), 0};
}

TEST(Api, CompressesAndDecompressesABuffer) {
  const std::string text = format::prose(3000, 1);
  const std::string archive = compress(text);
  EXPECT_LT(archive.size(), text.size() / 2);
  EXPECT_EQ(decompress(archive), text);
  EXPECT_EQ(decompress(compress("")), "");
}

TEST(Api, WritesAndReadsAnArchive) {
  const std::string text = format::prose(3 * format::kBlock, 1);
  std::stringstream archive;
  std::istringstream stream(text);
  ArchiveWriter writer(archive, kQuick);
  writer.add(member_named("d", MemberInfo::Type::kDirectory));
  writer.add(member_named("d/long"), stream);
  writer.add(member_named("d/short"), "short");
  writer.add(member_named("link", MemberInfo::Type::kHardLink, "d/short"));
  writer.finish();
  EXPECT_EQ(failure_of([&] { writer.finish(); }), Failure::Kind::kOther);

  ArchiveReader reader(archive);
  reader.verify();
  const std::vector<MemberInfo> members = reader.members();
  ASSERT_EQ(members.size(), 4U);
  EXPECT_EQ(members[0].mode, 0755U);
  EXPECT_EQ(members[1].size, text.size());
  EXPECT_EQ(members[2].modified_nanoseconds, 6U);
  EXPECT_EQ(reader.read("link"), "short");
  std::ostringstream content;
  reader.read("d/long", content);
  EXPECT_EQ(content.str(), text);
  format::Contents all;
  reader.read_all([&](const MemberInfo& member, std::string_view bytes) { all[member.name] = bytes; });
  EXPECT_EQ(all, (format::Contents{{"d", ""}, {"d/long", text}, {"d/short", "short"}, {"link", ""}}));
  EXPECT_EQ(failure_of([&] { reader.read("absent"); }), Failure::Kind::kOther);
  EXPECT_EQ(failure_of([&] { reader.read("d"); }), Failure::Kind::kOther);
}

TEST(Api, ReadsMembersByNameWithoutGoingThroughTheArchiveAgain) {
  class CountingBuffer final : public std::stringbuf {
   public:
    std::streamsize xsgetn(char* out, std::streamsize count) override {
      const std::streamsize got = std::stringbuf::xsgetn(out, count);
      total += got;
      return got;
    }

    std::streamsize total = 0;
  } buffer;
  std::iostream stream(&buffer);
  ArchiveWriter writer(stream, {.codec = PackOptions::Codec::kStore, .block_size = 16'384});
  for (unsigned i = 0; i < 300; ++i) writer.add(member_named(std::to_string(i)), format::noise(1000, i));
  writer.finish();
  ArchiveReader reader(stream);
  for (unsigned i = 0; i < 300; ++i) EXPECT_EQ(reader.read(std::to_string(i)), format::noise(1000, i));
  EXPECT_LT(buffer.total, 4 * std::ssize(buffer.view()));
}

TEST(Api, TellsFailuresApart) {
  const std::string archive = compress("some text", kQuick);
  EXPECT_EQ(failure_of([&] { decompress(archive.substr(0, archive.size() - 1)); }), Failure::Kind::kDamaged);
  EXPECT_EQ(failure_of([&] { decompress(archive, {.max_size = 8}); }), Failure::Kind::kLimitExceeded);
  std::stringstream broken;
  broken.setstate(std::ios::failbit);
  EXPECT_EQ(failure_of([&] { ArchiveWriter{broken}.finish(); }), Failure::Kind::kInputOutput);
  EXPECT_EQ(failure_of([&] { ArchiveReader{broken}.verify(); }), Failure::Kind::kInputOutput);
  std::stringstream sound;
  EXPECT_EQ(failure_of([&] { ArchiveWriter{sound}.add(member_named("")); }), Failure::Kind::kOther);
}

}  // namespace
}  // namespace ssmar
