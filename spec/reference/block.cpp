#include "block.h"

#include <lzma.h>

#include <algorithm>
#include <optional>

#include "identifiers.h"
#include "mix.h"
#include "models.h"
#include "text.h"

namespace reference {
namespace {

enum Codec { kStore, kXz, kMix, kPaper };

std::string decode_xz(std::string_view payload, int model, u64 plain_size) {
  lzma_options_lzma options{};
  options.dict_size = std::clamp<u64>(plain_size, 4 << 10, 64 << 20);
  const lzma_filter filters[] = {{model == 1 ? LZMA_FILTER_X86 : LZMA_FILTER_ARM64, nullptr},
                                 {LZMA_FILTER_LZMA2, &options},
                                 {LZMA_VLI_UNKNOWN, nullptr}};
  std::string plain(plain_size, '\0');
  std::size_t read = 0;
  std::size_t written = 0;
  const lzma_ret result = lzma_raw_buffer_decode(
      model == 0 ? filters + 1 : filters, nullptr, reinterpret_cast<const u8*>(payload.data()), &read,
      payload.size(), reinterpret_cast<u8*>(plain.data()), &written, plain.size());
  must(result == LZMA_OK && read == payload.size() && written == plain_size, "an LZMA2 stream is not sound");
  return plain;
}

std::string decode_text(Fields in, int model, bool has_identifiers, u64 plain_size,
                        const std::string& folder) {
  const Vocabulary vocabulary(read_file(folder + "/" + Descriptor(model).vocabulary));
  const std::optional<Identifiers> identifiers =
      has_identifiers ? std::optional(Identifiers(in)) : std::nullopt;
  const u64 count = in.varint(1, plain_size + plain_size / 8 + 64);
  const Alphabet alphabet = read_alphabet(in, vocabulary);
  const std::string text = unfold(decode_mix(in.rest(), count, model, folder, vocabulary, alphabet));
  return identifiers ? identifiers->put_into(text) : text;
}

}  // namespace

std::string decode_block(std::string_view block, u64 most, const std::string& folder) {
  constexpr int kModels[] = {1, 3, 12, 4};
  Fields in(block);
  const int codec = in.byte();
  const int model = in.byte();
  const int encoding = in.byte();
  const int features = in.byte();
  const u64 plain_size = in.integer(32);
  const u64 checksum = in.integer(64);
  known(codec <= kPaper, "codec", codec);
  known(model < kModels[codec], "model", model);
  known(encoding <= (codec >= kMix ? 35 : 0), "encoding", encoding);
  known(features <= (codec == kMix ? 1 : 0), "block features", features);
  must(plain_size <= most, "a block has too many plain bytes");
  if (codec == kPaper) throw Unsupported("this decoder leaves out the paper codec");

  std::string plain(in.rest());
  if (codec == kXz) plain = decode_xz(in.rest(), model, plain_size);
  if (codec == kMix)
    plain = convert(decode_text(in, model, features == 1, plain_size, folder), encoding, folder);
  must(plain.size() == plain_size && xxh3(plain) == checksum,
       "a block's plain bytes do not match their checksum");
  return plain;
}

}  // namespace reference
