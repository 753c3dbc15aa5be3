#include "codec/xz_codec.h"

#include <lzma.h>

#include <algorithm>
#include <array>
#include <new>

#include "codec/incompressible.h"

namespace ssmar::codec::xz {
namespace {

constexpr std::size_t kStepBytes = std::size_t{256} << 10;
constexpr std::size_t kMaxDictionaryBytes = std::size_t{64} << 20;
constexpr std::uint64_t kFixedMemory = std::uint64_t{4} << 20;

// Both sides derive it, so the stream needs no field for it.
std::uint32_t dictionary_size(std::size_t plain_size) {
  return static_cast<std::uint32_t>(
      std::clamp<std::size_t>(plain_size, LZMA_DICT_SIZE_MIN, kMaxDictionaryBytes));
}

class Stream {
 public:
  using Start = lzma_ret (*)(lzma_stream*, const lzma_filter*);

  Stream(Start start, Filter filter, lzma_options_lzma options) {
    const std::array<lzma_filter, 3> chain = {
        {{filter == Filter::kX86 ? LZMA_FILTER_X86 : LZMA_FILTER_ARM64, nullptr},
         {LZMA_FILTER_LZMA2, &options},
         {LZMA_VLI_UNKNOWN, nullptr}}};
    const lzma_ret result = start(&stream_, &chain[filter == Filter::kNone ? 1 : 0]);
    if (result == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (result != LZMA_OK) throw Error("liblzma lacks a filter that ssmar needs");
  }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream() { lzma_end(&stream_); }

  // Appends at most `room` bytes to `out` and drops from `in` what was read.
  lzma_ret run(ByteView& in, Bytes& out, std::size_t room, lzma_action action) {
    out.resize(out.size() + room);
    stream_.next_in = in.data();
    stream_.avail_in = in.size();
    stream_.next_out = out.data() + out.size() - room;
    stream_.avail_out = room;
    const lzma_ret result = lzma_code(&stream_, action);
    if (result == LZMA_MEM_ERROR) throw std::bad_alloc();
    in = in.last(stream_.avail_in);
    out.resize(out.size() - stream_.avail_out);
    return result;
  }

 private:
  lzma_stream stream_ = LZMA_STREAM_INIT;
};

lzma_options_lzma options_for(std::size_t plain_size, std::uint32_t preset) {
  lzma_options_lzma options{};
  lzma_lzma_preset(&options, preset);
  options.dict_size = dictionary_size(plain_size);
  return options;
}

Filter filter_for(Content content) {
  if (content == Content::kX86Executable) return Filter::kX86;
  return content == Content::kArm64Executable ? Filter::kArm64 : Filter::kNone;
}

// The fallback of the text codecs is always thorough: there the level is the model's.
std::uint32_t preset_for(const Settings& settings) {
  if (settings.level == Level::kMax) return 9 | LZMA_PRESET_EXTREME;
  if (settings.codec != Codec::kXz || settings.level == Level::kDefault) return 9;
  return settings.level == Level::kFast ? 3 : 0;
}

Bytes compress_with(std::uint32_t preset, ByteView plain, Content content, const Execution& execution) {
  lzma_options_lzma options = options_for(plain.size(), preset);
  if (is_text(content)) options.pb = 0;
  Stream stream(lzma_raw_encoder, filter_for(content), options);
  Bytes payload;
  payload.reserve(plain.size() + plain.size() / 1024 + kStepBytes);
  for (std::size_t done = 0;;) {
    ByteView step = plain.subspan(done, std::min(kStepBytes, plain.size() - done));
    done += step.size();
    const lzma_ret result =
        stream.run(step, payload, kStepBytes, done == plain.size() ? LZMA_FINISH : LZMA_RUN);
    done -= step.size();
    if (result == LZMA_STREAM_END) return payload;
    if (result != LZMA_OK) throw Error("liblzma failed to compress a block");
    execution.report(done);
  }
}

// LZMA2 is a chain of chunks, of which some hold their bytes as they are. Each run starts a new dictionary.
Bytes compress_runs(std::uint32_t preset, const std::vector<ByteRun>& runs, const Execution& execution) {
  constexpr std::size_t kChunkBytes = std::size_t{64} << 10;
  constexpr std::uint8_t kPlainChunkWithReset = 1;
  constexpr std::uint8_t kEndMarker = 0;
  Bytes payload;
  std::size_t done = 0;
  const Execution after_done{1, [&](std::size_t more) { execution.report(done + more); }};
  for (const auto& [bytes, may_shrink] : runs) {
    if (may_shrink) {
      append(payload, compress_with(preset, bytes, Content::kBinary, after_done));
      payload.pop_back();
    }
    for (std::size_t at = 0; !may_shrink && at < bytes.size(); at += kChunkBytes) {
      const ByteView chunk = bytes.subspan(at, std::min(kChunkBytes, bytes.size() - at));
      const std::size_t last = chunk.size() - 1;
      append(payload, std::array{kPlainChunkWithReset, static_cast<std::uint8_t>(last >> 8),
                                 static_cast<std::uint8_t>(last)});
      append(payload, chunk);
    }
    done += bytes.size();
  }
  payload.push_back(kEndMarker);
  return payload;
}

}  // namespace

Bytes compress(ByteView plain, Content content, Level level, const Execution& execution) {
  return compress_with(preset_for({.level = level}), plain, content, execution);
}

std::optional<Bytes> encode(ByteView plain, Content content, const Settings& settings, BlockHeader& header,
                            const Execution& execution) {
  header.model = static_cast<std::uint8_t>(filter_for(content));
  const std::uint32_t preset = preset_for(settings);
  if (const auto found = content == Content::kBinary ? find_incompressible(plain, execution) : std::nullopt) {
    // If zstd did better, it has found repeats from one run to another.
    constexpr std::size_t kSlackShare = 512;
    Bytes payload = compress_runs(preset, found->runs, execution);
    if (payload.size() <= found->quick_size + plain.size() / kSlackShare) return payload;
  }
  return compress_with(preset, plain, content, execution);
}

Bytes decode(ByteView payload, const BlockHeader& header, const Execution& execution, std::size_t wanted) {
  Stream stream(lzma_raw_decoder, static_cast<Filter>(header.model), options_for(header.plain_size, 0));
  // Room for one byte too many shows a stream that is longer than declared.
  const bool whole = wanted == header.plain_size;
  const std::size_t limit = wanted + (whole ? 1 : 0);
  Bytes plain;
  plain.reserve(limit);
  lzma_ret result = LZMA_OK;
  while (result == LZMA_OK && plain.size() < limit) {
    result = stream.run(payload, plain, std::min(kStepBytes, limit - plain.size()), LZMA_RUN);
    execution.report(plain.size());
  }
  if (plain.size() != wanted || (whole && (result != LZMA_STREAM_END || !payload.empty()))) {
    throw DamagedArchive("its xz stream does not decode to the declared size");
  }
  return plain;
}

// The binary-tree match finder takes 11.5 times the dictionary; the rest is the input and the output.
std::uint64_t encode_memory(const Settings& /*settings*/, std::size_t plain_size) {
  return std::uint64_t{12} * dictionary_size(plain_size) + std::uint64_t{2} * plain_size + kFixedMemory;
}

std::uint64_t decode_memory(const BlockHeader& header) {
  return dictionary_size(header.plain_size) + std::uint64_t{2} * header.plain_size + kFixedMemory;
}

std::uint64_t decode_cost(const BlockHeader& header) {
  constexpr std::uint64_t kSpeed = 64;
  return header.plain_size / kSpeed + 1;
}

}  // namespace ssmar::codec::xz
