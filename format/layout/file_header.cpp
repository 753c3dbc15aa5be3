#include "format/layout/file_header.h"

#include <algorithm>
#include <array>
#include <bit>

#include "format/base/checksum.h"
#include "format/base/errors.h"

namespace ssmar::format {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kFileMagic = "\x89SSM\r\n\x1a\n";
constexpr unsigned kPartFlag = 1;
constexpr unsigned kAppendingFlag = 2;
constexpr unsigned kWindowShift = 2;
constexpr unsigned kWindowBits = 0x3f << kWindowShift;
constexpr unsigned kEncryptedFlag = 0x100;

}  // namespace

Bytes FileHeader::write() const {
  Bytes out(kFileMagic.begin(), kFileMagic.end());
  append_fixed(out, kFormatVersion);
  const unsigned power = window == 0 ? 0 : std::clamp<unsigned>(std::bit_width(window - 1), 1, 63);
  append_fixed(out, static_cast<std::uint16_t>((part ? kPartFlag : 0) | (appending ? kAppendingFlag : 0) |
                                               power << kWindowShift | (encrypted ? kEncryptedFlag : 0)));
  append_fixed(out, generations);
  append_fixed(out, recovery_percent);
  append_seal(out);
  return out;
}

std::optional<FileHeader> FileHeader::read(ByteView start) {
  if (start.size() < kBytes || !as_text(start).starts_with(kFileMagic) || !seal_holds(start.first(kBytes))) {
    return std::nullopt;
  }
  ByteReader in(start.subspan(kFileMagic.size()));
  const auto version = in.fixed<std::uint16_t>();
  if (version != kFormatVersion) refuse_unknown("format version", version);
  const unsigned flags = in.fixed<std::uint16_t>();
  if (const unsigned unknown = flags & ~(kPartFlag | kAppendingFlag | kWindowBits | kEncryptedFlag);
      unknown != 0) {
    refuse_unknown("feature flag", static_cast<unsigned>(std::countr_zero(unknown)));
  }
  const unsigned power = (flags & kWindowBits) >> kWindowShift;
  const FileHeader header{(flags & kPartFlag) != 0,
                          (flags & kAppendingFlag) != 0,
                          in.fixed<std::uint16_t>(),
                          in.fixed<std::uint16_t>(),
                          power == 0 ? 0 : std::uint64_t{1} << power,
                          (flags & kEncryptedFlag) != 0};
  if (header.generations == 0 || header.recovery_percent > kMaxRecoveryPercent) return std::nullopt;
  return header;
}

bool resembles_file_header(ByteView start) {
  const std::size_t compared = std::min(start.size(), kFileMagic.size());
  std::size_t wrong = 0;
  for (std::size_t i = 0; i < compared; ++i) wrong += as_text(start)[i] != kFileMagic[i] ? 1 : 0;
  return compared > 0 && (wrong * 4 <= compared || as_text(start).starts_with(kFileMagic.substr(0, 4)));
}

std::string other_format_of(ByteView start) {
  struct Signature {
    std::size_t offset;
    std::string_view bytes;
    const char* name;
  };
  static constexpr std::array<Signature, 8> kSignatures = {{{257, "ustar", "tar"},
                                                            {0, "\x1f\x8b\x08", "gzip"},
                                                            {0, "BZh", "bzip2"},
                                                            {0, "\3757zXZ\0"sv, "xz"},
                                                            {0, "\x28\xb5\x2f\xfd", "zstd"},
                                                            {0, "PK\3\4", "zip"},
                                                            {0, "PK\5\6", "zip"},
                                                            {0, "7z\xbc\xaf\x27\x1c", "7z"}}};
  for (const Signature& signature : kSignatures) {
    if (as_text(start).substr(std::min(signature.offset, start.size())).starts_with(signature.bytes)) {
      return signature.name;
    }
  }
  return {};
}

Bytes PartLabel::write() const {
  Bytes out;
  append_fixed(out, shard.index);
  append_fixed(out, shard.count);
  append_fixed(out, plan);
  return out;
}

PartLabel PartLabel::read(ByteView payload) {
  ByteReader in(payload);
  const PartLabel label{{in.fixed<std::uint32_t>(), in.fixed<std::uint32_t>()}, in.fixed<std::uint64_t>()};
  if (!in.rest().empty() || !label.shard.valid()) throw DamagedArchive("it names no possible part");
  return label;
}

}  // namespace ssmar::format
