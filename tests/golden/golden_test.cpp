#include <glob.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstdio>
#include <iomanip>
#include <set>
#include <sstream>

#include "format/layout/entry_section.h"
#include "format/read/repair.h"
#include "spec/reference/container.h"
#include "tests/format/sample_places.h"
#include "tests/format/tampering.h"
#include "tests/golden/listing.h"

namespace ssmar::golden {
namespace {

using Paths = std::vector<std::string>;
using reference::read_file;

const std::string kRoot = SSMAR_SOURCE_ROOT "/";
const std::string kModels = kRoot + "codec/models";
const std::string kArchives = kRoot + "tests/golden/archives/";

// The names in `folder` that match `pattern`, sorted.
Paths matching(const std::string& folder, const std::string& pattern) {
  std::string escaped;
  for (const char c : folder) escaped += c == '/' ? std::string("/") : std::string{'\\', c};
  glob_t found{};
  glob((escaped + pattern).c_str(), 0, nullptr, &found);
  Paths names;
  for (std::size_t i = 0; i < found.gl_pathc; ++i) names.emplace_back(found.gl_pathv[i] + folder.size());
  globfree(&found);
  return names;
}

Paths goldens(const std::string& pattern) {
  Paths names = matching(kArchives, pattern + ".txt");
  for (std::string& name : names) name.resize(name.find('.'));
  return names;
}

std::vector<std::string> parts_of(const std::string& name) {
  std::vector<std::string> parts;
  for (const std::string& file : matching(kArchives, name + ".*ssmar"))
    parts.push_back(read_file(kArchives + file));
  return parts;
}

bool is_encrypted(const std::string& name) { return name.find("-encrypted-") != std::string::npos; }

reference::Secrets secrets_for(const std::string& name) {
  if (!is_encrypted(name)) return {};
  return {format::kTestPassword, std::string(as_text(format::test_identity().secret_key))};
}

format::ReadOptions reading(const std::string& name) {
  format::ReadOptions options;
  if (is_encrypted(name))
    options.keys = format::keyring_with(format::kTestPassword, {format::test_identity()});
  return options;
}

Bytes whole_archive(const std::string& name) {
  std::vector<Bytes> parts;
  for (const std::string& part : parts_of(name)) parts.emplace_back(part.begin(), part.end());
  return parts.size() == 1 ? parts[0] : format::merge_parts(parts, 0, reading(name).keys);
}

std::string expected_of(const std::string& name) { return read_file(kArchives + name + ".txt"); }

struct Outcome {
  int status = 0;
  std::string output;  // standard output and error
};

// Runs a script in an empty folder, where $A and $M are the folders of the archives and of the models.
Outcome run(const std::string& script) {
  setenv("A", kArchives.c_str(), 1);
  setenv("M", kModels.c_str(), 1);
  setenv("PROGRAMS", SSMAR_PROGRAMS, 1);
  const std::string prelude = R"sh(exec 2>&1; PATH="$PROGRAMS:$PATH"; top=$(mktemp -d) && cd "$top" || exit 99
                                   trap 'rm -rf "$top"' EXIT; )sh";
  FILE* const pipe = popen((prelude + script).c_str(), "r");
  if (pipe == nullptr) throw Error("cannot start a shell");
  Outcome outcome;
  for (int c = 0; (c = std::fgetc(pipe)) != EOF;) outcome.output += static_cast<char>(c);
  const int status = pclose(pipe);
  outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  return outcome;
}

std::string test_name(const testing::TestParamInfo<std::string>& info) {
  std::string name = info.param;
  std::ranges::replace(name, '-', '_');
  return name;
}

using Good = testing::TestWithParam<std::string>;

TEST_P(Good, OpensToExactlyWhatWentIn) {
  const Bytes archive = whole_archive(GetParam());
  const format::Unpacked unpacked = format::unpack(archive, format::Access::kRandom, {}, reading(GetParam()));
  unpacked.report.throw_if_damaged();
  EXPECT_EQ(listing_of(unpacked.entries, unpacked.contents), expected_of(GetParam()));

  std::map<std::string, format::Entry> listed;
  for (const format::Entry& entry : format::list(archive, reading(GetParam())).entries)
    listed[entry.name] = entry;
  EXPECT_EQ(listing_of(listed, unpacked.contents), expected_of(GetParam()));
  for (const format::Access access : format::kBothAccesses) {
    format::verify(archive, {.quick = true, .shard = {}}, access).throw_if_damaged();
  }
}

TEST_P(Good, OpensTheSameInTheReferenceDecoder) {
  const auto decode = [] {
    return reference::decode_archive(parts_of(GetParam()), kModels, secrets_for(GetParam()));
  };
  if (GetParam().starts_with("good-paper-")) {
    EXPECT_TRUE(format::mentions(format::message_of<reference::Unsupported>(decode), "paper codec"));
  } else {
    EXPECT_EQ(reference::listing(decode()), expected_of(GetParam()));
  }
}

INSTANTIATE_TEST_SUITE_P(Golden, Good, testing::ValuesIn(goldens("good-*")), test_name);

using Refused = testing::TestWithParam<std::string>;

TEST_P(Refused, GetsItsStatusAndReason) {
  std::istringstream expected(expected_of(GetParam()));
  std::string reason;
  std::string reference_reason;
  std::getline(std::getline(expected, reason), reference_reason);
  // Under another name, so that the reason cannot be found in the archive's own.
  const auto expect_refusal = [](const std::string& program, const std::string& operands,
                                 const std::string& words) {
    const std::string command =
        program + (is_encrypted(GetParam()) ? " --password-file pw " : " ") + operands;
    const Outcome outcome =
        run("cp \"$A\"/" + GetParam() + ".ssmar a && echo " + format::kTestPassword + " > pw && " + command);
    EXPECT_EQ(outcome.status, GetParam().starts_with("bad-") ? 3 : 1) << command << ": " << outcome.output;
    EXPECT_TRUE(format::mentions(outcome.output, words)) << command;
  };
  ASSERT_FALSE(reason.empty());
  expect_refusal("ssmar verify", "a", reason);
  expect_refusal("ssmar unpack", "a out", reason);
  if (!reference_reason.empty()) expect_refusal("ssmar-reference", "\"$M\" a out", reference_reason);
}

INSTANTIATE_TEST_SUITE_P(GoldenBad, Refused, testing::ValuesIn(goldens("bad-*")), test_name);
INSTANTIATE_TEST_SUITE_P(GoldenUnsupported, Refused, testing::ValuesIn(goldens("unsupported-*")), test_name);

TEST(Golden, FrozenFilesKeepTheirChecksums) {
  std::ostringstream actual;
  for (const char* pattern : {"codec/models/*.bin", "tests/golden/archives/good-*"}) {
    Paths paths = matching(kRoot, pattern);
    std::ranges::sort(paths);
    for (const std::string& path : paths) {
      actual << std::hex << std::setw(16) << std::setfill('0') << reference::xxh3(read_file(kRoot + path))
             << "  " << path << '\n';
    }
  }
  EXPECT_EQ(actual.str(), read_file(kRoot + "tests/golden/frozen.txt"))
      << "a line may be added, never changed";
}

TEST(Golden, OldRecoveryRecordsStillRepair) {
  for (const char* name : {"good-recovery", "good-recovery-between-batches"}) {
    const Bytes sound = whole_archive(name);
    Bytes damaged = sound;
    std::fill_n(damaged.begin() + 200, 8, 0);
    format::MemorySource source(damaged);
    format::MemoryStorage repaired;
    EXPECT_TRUE(format::repair(source, repaired).was_damaged) << name;
    EXPECT_EQ(repaired.bytes(), sound) << name;
  }
}

TEST(Golden, EachSnapshotOpensAsItWas) {
  const Outcome outcome =
      run(R"sh(for n in 1 2 3; do ssmar list --as-of $n "$A"/good-snapshots.ssmar | xargs; done
                                   ssmar history --json "$A"/good-snapshots.ssmar | grep -o '"time":[0-9]*' | xargs)sh");
  EXPECT_EQ(outcome.output,
            "gone log old/text\ngone log new/text\nlog new/text\ntime:1700086400 time:1700172800 "
            "time:1700259200\n");
}

using Features = std::set<std::string>;

std::string model_feature(int codec, int model) {
  return "codec " + std::to_string(codec) + " model " + std::to_string(model);
}

void note_block(ByteView block, Features& features) {
  features.insert(model_feature(block[0], block[1]));
  features.insert("encoding " + std::to_string(block[2]));
  if (codec::BlockHeader::read(block).codec != codec::Codec::kMix) return;
  ByteReader text(block.subspan(codec::BlockHeader::kBytes));
  text.varint();
  const bool learned = text.varint() > 0;
  features.insert(learned ? "learned tokens" : text.rest()[0] == 255 ? "no map" : "map");
}

void note_entries(format::SectionType type, ByteView payload, Features& features) {
  const format::Batch batch = format::read_entry_section(type, payload, {});
  features.insert(payload[0] % 2 == 1 ? "packed body" : "plain body");
  if (as_text(payload).ends_with(std::string(16, '\0'))) features.insert("padding");
  if (type == format::SectionType::kEntries && batch.block_sizes.size() == 2) features.insert("woven");
  if (batch.carries_blocks) features.insert(batch.items.empty() ? "no rows" : "carried blocks");
  if (!batch.earlier.empty()) features.insert("earlier block");
  if (batch.items.size() > 1 && batch.items[0].continues_file()) features.insert("piece among items");
  for (const format::Item& item : batch.items) {
    for (const format::Extent& extent : item.extents) features.insert(extent.times > 1 ? "times" : "once");
    features.insert("role " + std::to_string(static_cast<int>(item.role)));
    const format::Member& first = item.members[0];
    features.insert("type " + std::to_string(static_cast<int>(first.entry.type)));
    if (first.entry.size == format::kUnknownSize) features.insert("unknown size");
    if (item.members.size() > 1) features.insert("copy");
    if (!first.links.empty()) features.insert("link");
  }
}

Features features_of_good_archives() {
  Features features;
  for (const std::string& file : matching(kArchives, "good-*.ssmar")) {
    if (file == "good-unfinished-append.ssmar") continue;  // it ends within a section
    const std::string archive = read_file(kArchives + file);
    for (const format::SectionHeader& header : format::sections_of(as_bytes(archive))) {
      const Bytes payload = format::section_at(as_bytes(archive), header).payload;
      features.insert(std::string("section ") + static_cast<char>(header.type));
      if (header.encrypted) continue;
      if (header.masked) features.insert("masked");
      if (header.type == format::SectionType::kBlock) note_block(payload, features);
      if (holds_entries(header.type)) note_entries(header.type, payload, features);
    }
  }
  return features;
}

bool is_known_block(int codec, int model, int encoding) {
  Bytes header(codec::BlockHeader::kBytes);
  header[0] = codec;
  header[1] = model;
  header[2] = encoding;
  try {
    codec::BlockHeader::read(header);
    return true;
  } catch (const UnsupportedArchive&) {
    return false;
  }
}

// Asks the product what it knows, so a new codec, model or encoding fails this until it has its archive.
TEST(Golden, EveryCodecModelEncodingAndContainerFeatureHasAGoodArchive) {
  Features wanted = {"section P",  "section R",    "section K",      "masked",         "packed body",
                     "plain body", "padding",      "woven",          "copy",           "link",
                     "map",        "unknown size", "no map",         "learned tokens", "section X",
                     "section g",  "section i",    "section s",      "earlier block",  "piece among items",
                     "times",      "section w",    "carried blocks", "no rows",        "section p"};
  for (int role = 0; role <= 4; ++role) wanted.insert("role " + std::to_string(role));
  for (int type = 0; type <= 7; ++type) wanted.insert("type " + std::to_string(type));
  for (int i = 0; i < 256; ++i) {
    if (is_known_block(static_cast<int>(codec::Codec::kMix), 0, i))
      wanted.insert("encoding " + std::to_string(i));
    for (int model = 0; model < 256 && is_known_block(i, 0, 0); ++model) {
      if (is_known_block(i, model, 0)) wanted.insert(model_feature(i, model));
    }
  }
  const Features found = features_of_good_archives();
  for (const std::string& feature : wanted) EXPECT_TRUE(found.contains(feature)) << feature;
}

// The words of an index are as frozen as a vocabulary.
TEST(Golden, AnIndexOfAnEarlierReleaseLosesNoMatch) {
  const Outcome outcome = run(R"sh(export LC_ALL=C.UTF-8; ssmar grep -wn needle "$A"/good-word-index.ssmar
      for word in $(ssmar cat "$A"/good-word-index.ssmar words); do ssmar grep -wl $word "$A"/good-word-index.ssmar; done | uniq -c)sh");
  EXPECT_EQ(outcome.output, "long:30001:needle\n      8 words\n");
}

// Or the next snapshot would take its folder for another.
TEST(Golden, PlacesReadAsTheyWereWritten) {
  const Bytes archive = whole_archive("good-places");
  format::MemorySource source(archive);
  format::ContainerReader reader(source);
  EXPECT_EQ(reader.list_with_times().catalog().generations().at(0).places, format::sample_places());
}

// Or the next append would have to copy the archive.
TEST(Golden, LocksStillTellTheirMakerAndTheirRecipient) {
  const format::TakenApart archive(whole_archive("good-encrypted-tagged"));
  const auto keys = format::keyring_with("", {format::test_identity()});
  const format::SharedKey key = keys->unlock(format::ArchiveKey::locks_in(archive.sections.at(0).payload));
  EXPECT_TRUE(keys->trusts(key));
  const format::Recipient recipient = format::test_identity().recipient();
  EXPECT_TRUE(key->locks().recipients(key->secret(), {}, {recipient}).at(0) == recipient);
}

TEST(Golden, GeneratorNeverOverwritesAGoodArchive) {
  const Outcome outcome =
      run(R"sh(echo old > good-store.ssmar; ssmar-make-golden . good-store; echo "status $?"
                                   cat good-store.ssmar; ssmar-make-golden . good-empty)sh");
  EXPECT_TRUE(format::mentions(outcome.output, "never made again"));
  EXPECT_TRUE(format::mentions(outcome.output, "status 1\nold\n./good-empty.ssmar\n"));
}

TEST(ReferenceDecoder, WritesTheSameFilesAsSsmar) {
  const Outcome outcome = run(R"sh(set -e; ssmar unpack -q "$A"/good-long-files.ssmar ours
                                   ssmar-reference "$M" "$A"/good-long-files.ssmar theirs; diff -r ours theirs)sh");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.output, expected_of("good-long-files"));
}

TEST(ReferenceDecoder, WritesNothingOutsideItsFolder) {
  const Outcome outcome = run(R"sh(ssmar-reference "$M" "$A"/good-unsafe-names.ssmar out > /dev/null 2>&1
                                   echo "status $?"; find . -type f)sh");
  EXPECT_EQ(outcome.output, "status 4\n./out/safe\n");
}

}  // namespace
}  // namespace ssmar::golden
