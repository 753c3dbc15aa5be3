// The decoders of the two text codecs. Random bytes would seldom get past the fields before the code, so most
// mutations leave those sound.
#include <algorithm>
#include <array>
#include <bit>

#include "codec/mix/model.h"
#include "codec/models/built_in.h"
#include "codec/text/identifiers.h"
#include "codec/text/learned_tokens.h"
#include "codec/text/vocabulary_map.h"
#include "fuzz/block_samples.h"
#include "fuzz/target.h"

namespace ssmar::fuzz {
namespace {

constexpr std::size_t kMostDeclaredBytes = 1 << 16;
constexpr std::size_t kMostMappedTokens = 600;

// See spec/block.md.
struct TextBlock {
  codec::BlockHeader header;
  Bytes identifiers;
  std::uint64_t token_count = 0;
  Bytes learned;
  Bytes map;
  std::size_t alphabet_size = 0;
  Bytes code;

  static TextBlock read(ByteView block) {
    TextBlock parts{codec::BlockHeader::read(block), {}, 0, {}, {}, 0, {}};
    ByteReader in(block.subspan(codec::BlockHeader::kBytes));
    if (parts.header.has_identifiers) parts.identifiers = written(text::Identifiers::read(in));
    parts.token_count = in.varint();
    const auto learned = text::LearnedTokens::read(in, parts.vocabulary());
    parts.learned = written(learned);
    const ByteView map = in.rest();
    parts.alphabet_size = text::VocabularyMap::read(in, learned.total()).present().size();
    append(parts.map, map.first(map.size() - in.rest().size()));
    append(parts.code, in.rest());
    return parts;
  }

  Bytes write() const {
    Bytes block = written(header);
    if (header.has_identifiers) append(block, identifiers);
    append_varint(block, token_count);
    append(block, learned);
    append(block, map);
    append(block, code);
    return block;
  }

  bool is_mix() const { return header.codec == codec::Codec::kMix; }

  const text::Vocabulary& vocabulary() const {
    return is_mix() ? codec::mix::models()[header.model].vocabulary() : codec::built_in::vocabulary_1();
  }

  // By what a token costs. Each is enough for Mamba to learn from several chunks.
  std::size_t most_tokens() const {
    if (!is_mix()) return header.model < static_cast<int>(codec::Variant::kSsm) ? 1024 : 100;
    return std::array{2048, 512, 130}.at(static_cast<std::size_t>(codec::mix::models()[header.model].level));
  }

  bool is_cheap() const { return token_count <= most_tokens(); }
};

// From 1 up, with each power of two as likely.
std::size_t any_size(std::size_t most, std::mt19937& random) {
  return 1 + random() % std::max<std::size_t>(most >> random() % std::bit_width(most), 1);
}

void choose_tokens(TextBlock& block, std::mt19937& random) {
  const std::size_t known = block.vocabulary().size();
  std::vector<text::Merge> merges(random() % 2 == 0 ? 0 : any_size(32, random));
  for (std::size_t i = 0; i < merges.size(); ++i) {
    const auto part = [&] { return i > 0 && random() % 4 == 0 ? known + random() % i : random() % known; };
    merges[i] = {static_cast<codec::Token>(part()), static_cast<codec::Token>(part())};
  }
  block.learned = written(text::LearnedTokens(block.vocabulary(), merges));
  const std::size_t total = known + merges.size();
  codec::Tokens present(any_size(block.is_mix() ? kMostMappedTokens : block.most_tokens(), random));
  for (codec::Token& token : present)
    token = !merges.empty() && random() % 4 == 0 ? known + random() % merges.size() : random() % known;
  const auto map = block.is_mix() && random() % 3 == 0 ? text::VocabularyMap::every(total)
                                                       : text::VocabularyMap::of(present, total);
  block.map = written(map);
  block.alphabet_size = map.present().size();
}

void choose_length(TextBlock& block, std::mt19937& random) {
  block.token_count = any_size(block.most_tokens(), random);
  block.header.plain_size = static_cast<std::uint32_t>(block.token_count * (1 + random() % 12));
}

void choose_model(TextBlock& block, std::mt19937& random) {
  const text::Vocabulary* const before = &block.vocabulary();
  block.header.model = random() % (block.is_mix() ? codec::mix::models().size() : kVariants);
  if (&block.vocabulary() != before) choose_tokens(block, random);
  if (!block.is_cheap()) choose_length(block, random);
}

Bytes mutate_text_block(ByteView input, std::mt19937& random) try {
  TextBlock block = TextBlock::read(input);
  switch (random() % 16) {
    case 0:
      return mutated(input);
    case 1:
      block.header.has_identifiers = block.is_mix();
      block.identifiers = mutated(block.identifiers);
      break;
    case 2:
      block.header.encoding = random() % codec::kTextKinds;
      break;
    case 3:
    case 4:
      choose_tokens(block, random);
      break;
    case 5:
    case 6:
      choose_length(block, random);
      break;
    case 7:
    case 8:
      choose_model(block, random);
      break;
    default:
      block.code = mutated(block.code);
  }
  if (!block.is_mix()) block.token_count = std::max<std::uint64_t>(block.token_count, block.alphabet_size);
  return block.write();
} catch (const Error&) {
  return mutated(input);
}

bool is_too_costly(ByteView input) try { return !TextBlock::read(input).is_cheap(); } catch (const Error&) {
  return false;  // the decoder must refuse it too
}

template <codec::Codec kCodec>
void decode_text_block(ByteView input) {
  const auto header = codec::BlockHeader::read(input);
  if (header.codec != kCodec || header.plain_size > kMostDeclaredBytes || is_too_costly(input)) return;
  bool model_ran = false;
  const codec::Execution execution{1, [&](std::size_t /*done*/) {
                                     if (!std::exchange(model_ran, true))
                                       count("model " + std::to_string(header.model));
                                   }};
  // The start of a block is not held against its checksum.
  const std::size_t wanted = header.plain_size >> header.plain_checksum % 4;
  expect(codec::decode_block(input, execution, wanted).size() == wanted,
         "a block gives as much as is wanted");
}

// What the encoder writes, and each of those cut short for every model of the same vocabulary.
template <codec::Codec kCodec>
std::vector<Bytes> text_block_seeds() {
  std::vector<Bytes> seeds;
  for (const std::string& plain : block_samples()) {
    const Bytes coded = codec::encode_block(as_bytes(plain), codec::Content::kText,
                                            {kCodec, codec::Level::kFast, true, codec::Variant::kNgram});
    if (codec::BlockHeader::read(coded).codec != kCodec) continue;
    const TextBlock first = TextBlock::read(coded);
    for (std::size_t model = 0; model < (first.is_mix() ? codec::mix::models().size() : kVariants); ++model) {
      TextBlock block = first;
      block.header.model = model;
      block.token_count = std::min(block.token_count, block.most_tokens());
      if (&block.vocabulary() == &first.vocabulary()) seeds.push_back(block.write());
    }
  }
  return seeds;
}

}  // namespace

std::vector<Target> text_block_targets() {
  using codec::Codec;
  return {{"mix", decode_text_block<Codec::kMix>, text_block_seeds<Codec::kMix>, mutate_text_block},
          {"paper", decode_text_block<Codec::kPaper>, text_block_seeds<Codec::kPaper>, mutate_text_block}};
}

}  // namespace ssmar::fuzz
