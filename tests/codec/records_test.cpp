#include "codec/records/records.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <fstream>
#include <iomanip>
#include <sstream>

#include "codec/codecs.h"
#include "codec/records/choice.h"
#include "codec/records/model/free_text.h"
#include "tests/codec/record_samples.h"
#include "tests/codec/samples.h"

namespace ssmar::codec::records {
namespace {

using samples::each_dialect;
using samples::RecordWriter;
using samples::rows_of;

constexpr std::array kLevels = {Level::kFast, Level::kDefault, Level::kMax};

struct Coded {
  Bytes decode(std::size_t wanted, const Execution& execution = {}) const {
    return records::decode(payload, header, execution, wanted);
  }

  BlockHeader header;
  Bytes payload;
};

// Whether the text suits it or not. Every size in these tests is that of a payload that was decoded and
// compared.
std::optional<Coded> coded(const std::string& plain, Level level = Level::kFast,
                           Codec codec = Codec::kRecords) {
  BlockHeader header{.codec = codec, .plain_size = static_cast<std::uint32_t>(plain.size())};
  std::optional<Bytes> payload =
      spec_of(codec).encode(as_bytes(plain), Content::kText, {.level = level}, header, {});
  if (!payload) return std::nullopt;
  EXPECT_TRUE(as_text(spec_of(codec).decode(*payload, header, {}, plain.size())) == plain);
  return Coded{header, std::move(*payload)};
}

std::size_t size_of(const std::string& plain, Level level = Level::kFast, Codec codec = Codec::kRecords) {
  return coded(plain, level, codec).value().payload.size();
}

Codec codec_for(const std::string& plain, const Settings& settings = {.level = Level::kFast}) {
  const Bytes block = encode_block(as_bytes(plain), classify(as_bytes(plain)), settings);
  EXPECT_TRUE(as_text(decode_block(block)) == plain);
  return BlockHeader::read(block).codec;
}

TEST(Records, TakesEachDialectAndBeatsTheMixCodecOnIt) {
  for (const std::string& plain : each_dialect(1500)) {
    EXPECT_EQ(codec_for(plain), Codec::kRecords) << plain.substr(0, 100);
    EXPECT_LT(size_of(plain), size_of(plain, Level::kFast, Codec::kMix)) << plain.substr(0, 100);
  }
}

TEST(Records, IsChosenAtEveryLevelAndOnlyInPlaceOfMix) {
  const std::string plain = RecordWriter().json_lines(1500).text();
  for (const Level level : kLevels) EXPECT_EQ(codec_for(plain, {.level = level}), Codec::kRecords);
  EXPECT_EQ(codec_for(plain, {.codec = Codec::kXz}), Codec::kXz);
}

TEST(Records, LeavesProseCodeAndWideEncodingsToTheMixCodec) {
  EXPECT_FALSE(suits(as_bytes(samples::prose(300'000)), Content::kText, {}));
  const std::string code = rows_of(
      6000, [](int i) { return "int f" + std::to_string(i) + "(int a, int b) {\n\treturn g(a, b);\n}\n\n"; });
  EXPECT_FALSE(suits(as_bytes(code), Content::kText, {}));
  EXPECT_FALSE(suits(as_bytes(samples::saved_as("UTF-16LE", RecordWriter().table(5000).text())),
                     Content::kUtf16Le, {}));
}

TEST(Records, AwkwardValuesComeBackInEveryColumnAndDialect) {
  for (const auto& [before, between, after] : {std::array<std::string, 3>{"", ",", "\n"},
                                               {"", "\t", "\r\n"},
                                               {R"({"key":)", R"(,"other":)", "}\n"},
                                               {"INSERT INTO t VALUES (", ",", ");\n"},
                                               {"2024-01-01 10:00:00 took ", " of ", "\n"}}) {
    std::string plain;
    for (std::size_t i = 0; i < 1200; ++i) {
      const std::string odd(samples::kAwkwardValues.at(i / 8 % samples::kAwkwardValues.size()));
      const std::array<std::string, 4> usual = {
          std::to_string(i), std::to_string(i) + '.' + std::to_string(i % 19 + 1),
          std::to_string(100'000 + i).substr(1), "10.0.0." + std::to_string(i % 200)};
      plain += before;
      for (std::size_t column = 0; column < usual.size(); ++column)
        plain.append(column > 0 ? between : "").append(i % 8 == column ? odd : usual.at(column));
      plain += after;
    }
    for (const Level level : kLevels) EXPECT_TRUE(coded(plain, level));
  }
}

TEST(Records, MangledRecordsComeBack) {
  int taken = 0;
  for (unsigned seed = 0; seed < 24; ++seed) {
    for (const std::string& sound : each_dialect(20 + 10 * static_cast<int>(seed), seed)) {
      SCOPED_TRACE(seed);
      const std::string plain = samples::mangled(sound, 1 << seed % 9, seed);
      const Level level = seed % 8 == 7 ? Level::kMax : kLevels.at(seed % 2);
      taken += coded(plain.substr(seed, plain.size() - 3 * seed), level) ? 1 : 0;
    }
  }
  EXPECT_GT(taken, 150);
}

TEST(Records, AnyOtherBytesComeBackOrAreLeftToAnotherCodec) {
  const std::string table = RecordWriter().table(400).text();
  for (const std::string& odd :
       {std::string("\n"), std::string("7"), std::string(70'000, ','), std::string(70'000, '"'),
        std::string(70'000, '['), samples::random_bytes(3000), samples::awkward(3000, 1),
        samples::prose(9000)}) {
    coded(odd);
    EXPECT_TRUE(coded(std::string(table).append(odd).append(table)) || odd.size() > table.size());
  }
}

TEST(Records, EightSignificantDigitsCostNoMoreThanTheyHold) {
  constexpr int kRows = 20'000;
  const std::string plain = RecordWriter().floats(kRows).text();
  EXPECT_LT(8.0 * static_cast<double>(size_of(plain)) / kRows, 1 + 7.5 * std::log2(10) + 1.0);
}

TEST(Records, ValuesOfEachAttributeAreCodedApart) {
  std::mt19937 random(1);
  std::array<std::uint64_t, 4> levels{};
  const std::array<std::string, 4> forms = {"N-", "lot/", "", "ref.no:"};
  const std::string plain = rows_of(20'000, [&](int i) {
    const std::size_t attribute = static_cast<std::size_t>(i) % forms.size();
    std::ostringstream row;
    levels.at(attribute) += 1 + random() % 4;
    row << i / 4 << "\tattribute" << attribute << '\t' << forms.at(attribute)
        << std::setbase(attribute % 2 == 0 ? 16 : 10) << levels.at(attribute) + 100'000 << '\n';
    return row.str();
  });
  EXPECT_LT(8 * size_of(plain), 20'000U * 3);  // a step has two bits
}

TEST(Records, LongFractionsWithAPeriodAreLeftToTheMixCodec) {
  std::mt19937 random(1);
  const std::string plain = rows_of(20'000, [&](int i) {
    std::ostringstream row;
    row << i << ',' << std::setprecision(16) << static_cast<double>(random() % 7000) / 7000 << '\n';
    return row.str();
  });
  EXPECT_EQ(codec_for(plain), Codec::kMix);
}

TEST(Records, AColumnThatFollowsFromAnotherCostsNextToNothing) {
  const auto table = [](const auto& second) {
    std::mt19937 random(1);
    return rows_of(6000, [&](int /*row*/) {
      const auto first = static_cast<unsigned>(random() % 1'000'000);
      const auto kind = static_cast<unsigned>(random() % 16);
      return std::to_string(first) + ",kind" + std::string(1, static_cast<char>('a' + kind)) + ',' +
             second(first, kind) + '\n';
    });
  };
  const std::size_t alone =
      size_of(table([](unsigned /*first*/, unsigned /*kind*/) { return std::string("-"); }));
  EXPECT_LT(size_of(table([](unsigned first, unsigned /*kind*/) { return std::to_string(first); })),
            alone + 100);
  EXPECT_LT(size_of(table([](unsigned first, unsigned /*kind*/) { return std::to_string(first + 3600); })),
            alone + 100);
  EXPECT_LT(size_of(table(
                [](unsigned /*first*/, unsigned kind) { return std::to_string(kind * kind * 7919 % 1000); })),
            alone + 200);
}

TEST(Records, RandomIdentifiersCostTheirEntropy) {
  std::mt19937 random(1);
  const std::string plain = rows_of(5000, [&](int row) {
    std::string line = std::to_string(row) + '\t';
    for (int i = 0; i < 32; ++i) line += "0123456789abcdef"[random() % 16];
    return line + "\tok\n";
  });
  EXPECT_LT(size_of(plain), 5000 * 16 * 1.01);
}

TEST(Records, FreeTextGoesToTheMambaModel) {
  std::string prose = samples::prose(60'000);
  std::ranges::replace(prose, '\n', ' ');
  const std::string plain = rows_of(1000, [&](int row) {
    return std::to_string(1'700'000'000'000 + row) + "\tnote of the day\tkept\t" +
           prose.substr(60 * static_cast<std::size_t>(row), 60) + '\n';
  });
  const Coded block = coded(plain).value();
  ByteReader in(block.payload);
  EXPECT_LT(in.take(in.varint()).size(), 400U);
  EXPECT_GT(TextLayout::read(in).size(), 50'000U);
  EXPECT_EQ(Codec{in.fixed<std::uint8_t>()}, Codec::kMix);
}

TEST(Records, APrefixDecodesWithoutTheRest) {
  const std::string plain = RecordWriter().indented_json(30'000).json_lines(14'000).text();
  ASSERT_GT(plain.size(), 4U << 20);
  const Coded block = coded(plain).value();
  for (const std::size_t wanted : {0, 1, 77, 2 << 20, (2 << 20) + 1, 3'000'000})
    EXPECT_TRUE(as_text(block.decode(wanted)) == plain.substr(0, wanted)) << wanted;

  // The second half of the code, and the end of the free text, are not looked at.
  Coded damaged = block;
  ByteReader in(block.payload);
  const auto code_size = static_cast<std::ptrdiff_t>(in.varint());
  std::fill(damaged.payload.begin() + code_size / 2, damaged.payload.begin() + code_size, 0xff);
  std::fill(damaged.payload.end() - 20, damaged.payload.end(), 0xff);
  EXPECT_TRUE(as_text(damaged.decode(100'000)) == plain.substr(0, 100'000));
}

TEST(Records, DamageNeverDecodesToWrongBytes) {
  const std::string plain = RecordWriter().every_dialect(250).text();
  const Bytes sound = encode_block(as_bytes(plain), Content::kText, {.level = Level::kFast});
  ASSERT_EQ(BlockHeader::read(sound).codec, Codec::kRecords);
  std::mt19937 random(1);
  for (int trial = 0; trial < 120; ++trial) {
    Bytes block = sound;
    if (trial % 4 == 0) {
      block.resize(random() % block.size());
    } else {
      const std::size_t at = BlockHeader::kBytes + random() % (block.size() - BlockHeader::kBytes);
      block[at] ^= 1 << random() % 8;
    }
    try {
      EXPECT_TRUE(as_text(decode_block(block)) == plain) << trial;
    } catch (const DamagedArchive&) {
    } catch (const UnsupportedArchive&) {
    }
  }
}

TEST(Records, FreeTextCannotAskForMoreMemoryThanTheHeaderDeclares) {
  Coded block = coded(RecordWriter().indented_json(300).text(), Level::kDefault).value();
  block.header.model = static_cast<std::uint8_t>(Level::kFast);
  try {
    block.decode(1);
    ADD_FAILURE();
  } catch (const DamagedArchive& error) {
    EXPECT_NE(std::string(error.what()).find("codec or level"), std::string::npos) << error.what();
  }
}

TEST(Records, ProgressOnlyRisesAndCanAbandonIt) {
  const std::string plain = RecordWriter().every_dialect(2000).text();
  std::vector<std::size_t> reports;
  const Execution watching{.progress = [&](std::size_t done) { reports.push_back(done); }};
  const auto expect_steady = [&] {
    EXPECT_GT(reports.size(), 8U);
    EXPECT_TRUE(std::ranges::is_sorted(reports));
    EXPECT_EQ(reports.back(), plain.size());
    reports.clear();
  };
  const Bytes block = encode_block(as_bytes(plain), Content::kText, {.level = Level::kFast}, watching);
  expect_steady();
  decode_block(block, watching);
  expect_steady();
  const Execution impatient{.progress = [](std::size_t /*done*/) { throw std::out_of_range("enough"); }};
  EXPECT_THROW(encode_block(as_bytes(plain), Content::kText, {.level = Level::kFast}, impatient),
               std::out_of_range);
  EXPECT_THROW(decode_block(block, impatient), std::out_of_range);
}

std::string letters_of(int number) {
  std::string letters;
  for (; letters.size() < 5; number /= 26) letters += static_cast<char>('a' + number % 26);
  return letters;
}

// Each goes past one of the format's bounds, or makes the lexer search far.
std::vector<std::string> contrived(int count) {
  const std::string wide_row = rows_of(count / 4, [](int i) { return std::to_string(i % 10) + ','; }) + '\n';
  const std::string log = RecordWriter().log(30).text();
  return {RecordWriter().table(60).text() + wide_row + wide_row + wide_row + wide_row,
          rows_of(count / 4,
                  [](int i) {
                    return R"({")" + letters_of(i) + R"(":{")" + letters_of(i) +
                           R"(":1,"always the same key":2}})" + '\n';
                  }),
          rows_of(count / 4,
                  [](int i) {
                    return "2024-01-01 10:00:00 " + letters_of(i) + ' ' + std::to_string(i % 7) + ' ' +
                           letters_of(7 * i) + "=1\n";
                  }),
          rows_of(count / 4,
                  [](int i) {
                    return "1,2,3," + letters_of(i / 8) + std::to_string(i % 8) + ",a value that stays\n";
                  }),
          RecordWriter().json_lines(30).text() + rows_of(count, [](int /*i*/) { return R"(\"a\":)"; }),
          log + "[2024-01-01 10:00:00] " + rows_of(count, [](int /*i*/) { return R"(\"1)"; })};
}

TEST(Records, AMillionColumnsOrTemplatesTakeLinearTime) {
  const auto seconds_for = [](const std::string& plain) {
    const std::clock_t start = std::clock();
    coded(plain);
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  };
  const std::vector<std::string> small = contrived(100'000);
  const std::vector<std::string> large = contrived(1'000'000);
  // Quadratic time would be a hundredfold. The margin is for a busy machine.
  for (std::size_t i = 0; i < small.size(); ++i)
    EXPECT_LT(seconds_for(large[i]), 30 * seconds_for(small[i]) + .2) << i;
}

#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
std::uint64_t status_of(const std::string& field) {
  std::ifstream status("/proc/self/status");
  std::uint64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == field) status >> kibibytes;
  }
  return kibibytes << 10;
}

// Exits with 0 if the peak of `work` is within `declared`, less what the caller already holds.
template <class Work>
[[noreturn]] void exit_by_memory(std::uint64_t declared, std::uint64_t held, const Work& work) {
  std::ofstream("/proc/self/clear_refs") << "5";  // starts the peak afresh
  const std::uint64_t before = status_of("VmRSS:");
  work();
  const std::uint64_t taken = status_of("VmHWM:") - before + held;
  std::cerr << "taken " << taken << ", declared " << declared;
  std::_Exit(taken <= declared ? 0 : 1);
}

TEST(Records, AFullBlockStaysWithinTheDeclaredMemory) {
  constexpr Settings kSettings{.level = Level::kFast};
  // Thousands of columns, then as many new strings and entries as the format allows.
  std::string plain = contrived(20'000)[2];
  for (int i = 0; plain.size() < default_block_size(kSettings) - 100; ++i)
    plain += letters_of(i * 7919 % 11'881'376) + " road," + std::to_string(i % 50'000 * 7919) + ",1\n";
  const Coded block = coded(plain).value();
  BlockHeader header = block.header;
  EXPECT_EXIT(
      exit_by_memory(records::encode_memory(kSettings, plain.size()), plain.size(),
                     [&] { records::encode(as_bytes(plain), Content::kText, kSettings, header, {}); }),
      testing::ExitedWithCode(0), "");
  EXPECT_EXIT(
      exit_by_memory(header.decode_memory(), block.payload.size(), [&] { block.decode(plain.size()); }),
      testing::ExitedWithCode(0), "");
}
#endif

}  // namespace
}  // namespace ssmar::codec::records
