#include "format/layout/section.h"

#include <utility>

#include "format/base/checksum.h"

namespace ssmar::format {
namespace {

constexpr std::string_view kSectionMagic = "\xf5sm";
constexpr unsigned kMaskedBit = 0x80;
constexpr unsigned kPlainBit = 0x40;  // which every letter has

}  // namespace

unsigned SectionHeader::stored_type() const {
  return static_cast<unsigned>(type) & ~(encrypted ? kPlainBit : 0);
}

Bytes SectionHeader::write() const {
  Bytes out(kSectionMagic.begin(), kSectionMagic.end());
  out.push_back(static_cast<std::uint8_t>(stored_type() | (masked ? kMaskedBit : 0)));
  append_fixed(out, position);
  append_fixed(out, length);
  append_fixed(out, checksum);
  append_seal(out);
  return out;
}

std::optional<SectionHeader> SectionHeader::read(ByteView bytes) {
  if (bytes.size() < kBytes || !as_text(bytes).starts_with(kSectionMagic) ||
      !seal_holds(bytes.first(kBytes))) {
    return std::nullopt;
  }
  ByteReader in(bytes.subspan(kSectionMagic.size()));
  const unsigned kind = in.fixed<std::uint8_t>();
  return SectionHeader{static_cast<SectionType>((kind & ~kMaskedBit) | kPlainBit),
                       (kind & kMaskedBit) != 0,
                       in.fixed<std::uint64_t>(),
                       in.fixed<std::uint32_t>(),
                       in.fixed<std::uint64_t>(),
                       (kind & kPlainBit) == 0};
}

void SectionHeader::toggle_mask(Buffer payload) const {
  if (!masked) return;
  const std::uint64_t key = checksum;
  for (std::size_t i = 0; i < payload.size(); ++i)
    payload[i] ^= static_cast<std::uint8_t>(key >> (i % 8 * 8));
}

std::uint64_t SectionHeader::chain(std::uint64_t digest) const {
  Bytes link;
  append_fixed(link, digest);
  append_fixed(link, checksum);
  return format::checksum(link);
}

std::optional<std::size_t> find_section_magic(ByteView bytes, std::size_t from) {
  const std::size_t at = as_text(bytes).find(kSectionMagic, from);
  if (at == std::string_view::npos) return std::nullopt;
  return at;
}

std::optional<std::size_t> find_section_header(ByteView bytes) {
  auto at = find_section_magic(bytes, 0);
  while (at && !SectionHeader::read(bytes.subspan(*at))) at = find_section_magic(bytes, *at + 1);
  return at;
}

Section Section::of(SectionType type, Bytes payload) {
  // Recovery sections are read even when their headers are lost, so they are never masked.
  const bool masked = type != SectionType::kRecovery && find_section_header(payload).has_value();
  return {{type, masked, 0, static_cast<std::uint32_t>(payload.size()), checksum(payload)},
          std::move(payload)};
}

}  // namespace ssmar::format
