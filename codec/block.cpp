#include "codec/block.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <array>

#include "codec/mix/model.h"
#include "codec/text_block.h"
#include "codec/xz_codec.h"

namespace ssmar::codec {
namespace {

std::uint64_t checksum(ByteView plain) { return XXH3_64bits(plain.data(), plain.size()); }

[[noreturn]] void refuse(const std::string& what, unsigned number) {
  throw UnsupportedArchive(what + " " + std::to_string(number) + " is unknown to this release of ssmar");
}

bool is_text_codec(Codec codec) { return codec == Codec::kMix || codec == Codec::kPaper; }

std::size_t model_count(Codec codec) {
  const std::size_t variants = static_cast<std::size_t>(Variant::kFull) + 1;
  return std::array{std::size_t{1}, xz::kFilters, mix::models().size(), variants}.at(
      static_cast<std::size_t>(codec));
}

BlockHeader text_header(const Settings& settings, Content content, std::size_t plain_size) {
  return {.codec = settings.codec,
          .model = settings.codec == Codec::kMix ? mix::model_for(settings.level, settings.prior)
                                                 : static_cast<std::uint8_t>(settings.variant),
          .encoding = static_cast<std::uint8_t>(content),
          .plain_size = static_cast<std::uint32_t>(plain_size)};
}

Bytes assemble(BlockHeader header, ByteView payload, ByteView plain) {
  header.plain_size = static_cast<std::uint32_t>(plain.size());
  header.plain_checksum = checksum(plain);
  Bytes block;
  block.reserve(BlockHeader::kBytes + payload.size());
  header.write(block);
  append(block, payload);
  return block;
}

std::optional<Bytes> modelled_block(ByteView plain, Content content, const Settings& settings,
                                    const Execution& execution) {
  BlockHeader header = text_header(settings, is_text(content) ? content : Content::kText, plain.size());
  const std::optional<Bytes> payload = text_block::encode(plain, header, execution);
  if (!payload || payload->size() >= plain.size()) return std::nullopt;
  return assemble(header, *payload, plain);
}

Bytes xz_or_stored_block(ByteView plain, Content content, const Settings& settings,
                         const Execution& execution) {
  const Bytes payload = xz::encode(plain, content, settings.level, execution);
  const BlockHeader header{.codec = Codec::kXz, .model = static_cast<std::uint8_t>(xz::filter_for(content))};
  return payload.size() < plain.size() ? assemble(header, payload, plain) : assemble({}, plain, plain);
}

Bytes smaller_of_both(ByteView plain, Content content, const Settings& settings, const Execution& execution) {
  constexpr std::size_t kXzShare = 8;  // of the time
  const auto report = [&](std::size_t before, std::size_t eighths) {
    return Execution{execution.threads, [=, &execution](std::size_t done) {
                       execution.report(before + done * eighths / kXzShare);
                     }};
  };
  Bytes packed = xz_or_stored_block(plain, content, settings, report(0, 1));
  std::optional<Bytes> modelled =
      modelled_block(plain, content, settings, report(plain.size() / kXzShare, kXzShare - 1));
  return modelled && modelled->size() < packed.size() ? std::move(*modelled) : std::move(packed);
}

constexpr std::size_t kTrialWindows = 4;
constexpr std::size_t kTrialWindowBytes = std::size_t{32} << 10;

// The model is slower, and xz gains more than it does from the rest of the block, so it must win clearly.
bool model_wins_on_samples(ByteView plain, const Settings& settings, const Execution& execution) {
  Bytes sample;
  for (std::size_t i = 0; i < kTrialWindows; ++i)
    append(sample, plain.subspan((plain.size() - kTrialWindowBytes) / (2 * kTrialWindows) * (2 * i + 1),
                                 kTrialWindowBytes));
  const Execution waiting{execution.threads, [&](std::size_t /*done*/) { execution.report(0); }};
  const std::optional<Bytes> modelled = modelled_block(sample, Content::kText, settings, waiting);
  return modelled &&
         modelled->size() * 10 < xz_or_stored_block(sample, Content::kBinary, settings, waiting).size() * 9;
}

Bytes smallest_block(ByteView plain, Content content, const Settings& settings, const Execution& execution) {
  if (settings.codec == Codec::kStore || content == Content::kNoise) return assemble({}, plain, plain);
  const bool is_mix = settings.codec == Codec::kMix;
  const bool is_in_doubt = is_mix && content == Content::kTextWithBinary;
  if ((is_mix && settings.level == Level::kMax) ||
      (is_in_doubt && plain.size() <= 2 * kTrialWindows * kTrialWindowBytes))
    return smaller_of_both(plain, content, settings, execution);
  if (is_in_doubt ? model_wins_on_samples(plain, settings, execution)
                  : is_text_codec(settings.codec) && is_text(content)) {
    if (std::optional<Bytes> block = modelled_block(plain, content, settings, execution))
      return std::move(*block);
  }
  return xz_or_stored_block(plain, content, settings, execution);
}

}  // namespace

std::string_view name_of(Codec codec) {
  return std::array{"store", "xz", "mix", "paper"}.at(static_cast<std::size_t>(codec));
}

std::string_view name_of(Level level) {
  return std::array{"fast", "default", "max"}.at(static_cast<std::size_t>(level));
}

std::string_view name_of(Variant variant) {
  return std::array{"count", "ngram", "ssm", "full"}.at(static_cast<std::size_t>(variant));
}

void BlockHeader::write(Bytes& out) const {
  append(out, std::array<std::uint8_t, 4>{static_cast<std::uint8_t>(codec), model, encoding,
                                          static_cast<std::uint8_t>(has_identifiers)});
  append_fixed(out, plain_size);
  append_fixed(out, plain_checksum);
}

BlockHeader BlockHeader::read(ByteView block) {
  ByteReader in(block);
  const ByteView start = in.take(4);
  const BlockHeader header{static_cast<Codec>(start[0]), start[1],     start[2], in.fixed<std::uint32_t>(),
                           in.fixed<std::uint64_t>(),    start[3] == 1};
  if (header.codec > Codec::kPaper) refuse("codec", start[0]);
  if (header.model >= model_count(header.codec))
    refuse(std::string(name_of(header.codec)) + " model", header.model);
  if (is_text_codec(header.codec) ? !is_text(static_cast<Content>(header.encoding)) : header.encoding != 0) {
    refuse("text encoding", header.encoding);
  }
  if (start[3] > (header.codec == Codec::kMix ? 1 : 0)) refuse("block feature", start[3]);
  if (header.plain_size > kMaxBlockBytes) throw DamagedArchive("a block declares more than 1 GiB");
  return header;
}

std::string BlockHeader::describe() const {
  std::string text(name_of(codec));
  if (codec == Codec::kPaper) text += ", variant " + std::string(name_of(static_cast<Variant>(model)));
  if (codec == Codec::kMix) {
    const mix::Model& descriptor = mix::models()[model];
    text += ", level " + std::string(name_of(descriptor.level)) +
            (descriptor.prior != nullptr ? "" : ", no prior");
  }
  return text;
}

std::uint64_t BlockHeader::decode_memory() const {
  if (is_text_codec(codec)) return text_block::memory(*this);
  return codec == Codec::kStore ? std::uint64_t{2} * plain_size + kBytes : xz::decode_memory(plain_size);
}

std::size_t default_block_size(const Settings& settings) {
  std::size_t mebibytes = settings.codec == Codec::kPaper ? 12 : 16;
  if (settings.codec == Codec::kMix) mebibytes = std::size_t{8} << static_cast<int>(settings.level);
  return mebibytes << 20;
}

std::uint64_t encode_memory(const Settings& settings, std::size_t plain_size) {
  if (settings.codec == Codec::kStore) return std::uint64_t{2} * plain_size + BlockHeader::kBytes;
  const std::uint64_t for_text = is_text_codec(settings.codec)
                                     ? text_block::memory(text_header(settings, Content::kGbk, plain_size))
                                     : 0;
  return std::max(for_text, xz::encode_memory(plain_size));
}

Bytes encode_block(ByteView plain, Content content, const Settings& settings, const Execution& execution) {
  if (plain.size() > kMaxBlockBytes) throw Error("a block holds at most 1 GiB");
  Bytes block = smallest_block(plain, content, settings, execution);
  execution.report(plain.size());
  return block;
}

Bytes decode_block(ByteView block, const Execution& execution, std::size_t wanted) {
  const BlockHeader header = BlockHeader::read(block);
  const ByteView payload = block.subspan(BlockHeader::kBytes);
  wanted = std::min<std::size_t>(wanted, header.plain_size);
  Bytes plain;
  if (header.codec == Codec::kStore) {
    if (payload.size() != header.plain_size) throw DamagedArchive("its length is not the declared one");
    append(plain, payload.first(wanted));
  } else if (header.codec == Codec::kXz) {
    plain = xz::decode(payload, header, execution, wanted);
  } else {
    plain = text_block::decode(payload, header, execution, wanted);
  }
  if (wanted == header.plain_size && checksum(plain) != header.plain_checksum) {
    throw DamagedArchive("it decodes to bytes that do not match its checksum");
  }
  execution.report(wanted);
  return plain;
}

}  // namespace ssmar::codec
