#include <algorithm>
#include <utility>

#include "format/base/checksum.h"
#include "format/layout/entry_section.h"
#include "format/layout/file_header.h"
#include "format/layout/section.h"
#include "format/recovery/recovery_layout.h"
#include "fuzz/target.h"

namespace ssmar::fuzz {
namespace {

using format::Section;
using format::SectionHeader;
using format::SectionType;

// Asks for nothing but the magic, so that sections survive damage to their headers.
std::vector<Section> split(ByteView archive) {
  std::vector<Section> sections;
  auto at = format::find_section_magic(archive, 0);
  while (at && *at + SectionHeader::kBytes <= archive.size()) {
    const std::size_t start = *at + SectionHeader::kBytes;
    const std::uint8_t kind = archive[*at + 3];
    const auto stored = SectionHeader::read(archive.subspan(*at));
    at = format::find_section_magic(archive, start);
    const ByteView payload = archive.subspan(start, at.value_or(archive.size()) - start);
    sections.push_back({{static_cast<SectionType>(kind & 0x7f)}, {payload.begin(), payload.end()}});
    if (stored) stored->toggle_mask(sections.back().payload);
  }
  return sections;
}

void reseal(Bytes& bytes, std::size_t record_size) {
  if (bytes.size() < record_size) return;
  Bytes record(bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(record_size - format::kSealBytes));
  format::append_seal(record);
  std::copy(record.begin(), record.end(), bytes.begin());
}

// The fuzzer cannot steer through xz, so the body is unpacked first.
Bytes mutate_entries(ByteView payload) {
  ByteReader in(payload);
  const std::uint64_t form = in.varint();
  const ByteView stored = in.take(form / 2);
  constexpr std::size_t kMostUnpacked = 4096;
  const bool packed = form % 2 != 0 && codec::BlockHeader::read(stored).codec == codec::Codec::kXz &&
                      codec::BlockHeader::read(stored).plain_size < kMostUnpacked;
  const Bytes body = packed ? mutated(codec::decode_block(stored)) : mutated(stored);
  Bytes result;
  append_varint(result, 2 * body.size());
  append(result, body);
  append(result, in.rest());
  return result;
}

// Gives a batch the stored block that it asks for.
void match_block(Section& entries, Section& block) {
  format::Batch batch = format::read_entry_section(entries.header.type, entries.payload, {});
  if (batch.block_sizes.size() != 1 || batch.block_sizes[0] > 4096 ||
      block.header.type != SectionType::kBlock)
    return;
  const Bytes plain(batch.block_sizes[0], 'x');
  for (format::Item& item : batch.items) {
    if (item.length <= 65536) item.checksum = format::checksum(Bytes(item.length, 'x'));
  }
  entries = format::write_entry_section(batch);
  block.payload = codec::encode_block(plain, codec::Content::kBinary, {.codec = codec::Codec::kStore});
}

void mutate_sections(std::vector<Section>& sections, std::mt19937& random) {
  const std::size_t chosen = random() % sections.size();
  Section& section = sections[chosen];
  const auto other = sections.begin() + static_cast<std::ptrdiff_t>(random() % sections.size());
  switch (random() % 10) {
    case 0:
      sections.erase(other);
      break;
    case 1:
      sections.insert(other, Section(section));
      break;
    case 2:
      std::swap(section, *other);
      break;
    case 3:
      section.payload = mutated(section.payload);
      break;
    default:
      if (!holds_entries(section.header.type)) {
        section.payload = mutated(section.payload);
        break;
      }
      section.payload = mutate_entries(section.payload);
      if (chosen + 1 < sections.size() && random() % 2 == 0) match_block(section, sections[chosen + 1]);
  }
}

Bytes join(ByteView start, std::vector<Section> sections) {
  Bytes archive(start.begin(), start.end());
  archive.resize(format::FileHeader::kBytes);
  reseal(archive, archive.size());
  std::uint64_t digest = 0;
  for (Section& section : sections) {
    const SectionType type = section.header.type;
    if (type == SectionType::kRecovery) reseal(section.payload, format::RecoveryDescriptor::kBytes);
    if (type == SectionType::kTrailer) {
      section.payload.clear();
      append_fixed(section.payload, std::exchange(digest, 0));
    }
    section = Section::of(type, std::move(section.payload));
    if (type != SectionType::kRecovery && type != SectionType::kTrailer)
      digest = section.header.chain(digest);
    section.header.position = archive.size();
    section.header.toggle_mask(section.payload);
    append(archive, section.header.write());
    append(archive, section.payload);
  }
  return archive;
}

// Lets a section header lie about its position and length.
Bytes mutate_header(ByteView archive, std::mt19937& random) {
  Bytes result(archive.begin(), archive.end());
  const auto at = format::find_section_magic(archive, random() % (archive.size() + 1));
  if (!at || *at + SectionHeader::kBytes > archive.size()) return result;
  Bytes header = mutated(archive.subspan(*at, SectionHeader::kBytes));
  header.resize(SectionHeader::kBytes);
  reseal(header, header.size());
  std::copy(header.begin(), header.end(), result.begin() + static_cast<std::ptrdiff_t>(*at));
  return result;
}

}  // namespace

Bytes mutate_entry_section(ByteView payload, std::mt19937& random) {
  try {
    return random() % 4 == 0 ? mutated(payload) : mutate_entries(payload);
  } catch (const Error&) {
    return mutated(payload);
  }
}

Bytes mutate_archive(ByteView archive, std::mt19937& random) {
  std::vector<Section> sections = split(archive);
  const unsigned way = random() % 10;
  if (way < 2 || sections.empty()) return mutated(archive);
  if (way == 2) return mutate_header(archive, random);
  if (way == 3) return join(mutated(archive.first(format::FileHeader::kBytes)), sections);
  try {
    mutate_sections(sections, random);
  } catch (const Error&) {
    // What was changed before a field proved impossible is a mutation too.
  }
  return join(archive, std::move(sections));
}

}  // namespace ssmar::fuzz
