#include "format/base/errors.h"
#include "format/base/memory_io.h"
#include "format/read/container_reader.h"
#include "format/write/output/archive_output.h"
#include "fuzz/archive_seeds.h"
#include "fuzz/target.h"
#include "tests/format/tampering.h"

namespace ssmar::fuzz {
namespace {

// Whoever has the public key can encrypt anything. The password's lock is parsed, but never tried.
Bytes encrypted_copy(ByteView plain, bool keeps_recovery) {
  static const format::SharedKey kKey = format::ArchiveKey::make(format::encrypting({}).encryption);
  const format::TakenApart parts(plain);
  format::MemoryStorage archive;
  format::ArchiveOutput output(
      archive,
      {.part = parts.header.part,
       .recovery_percent = keeps_recovery ? parts.header.recovery_percent : std::uint16_t{0},
       .window = parts.header.window},
      [] {}, kKey);
  for (const format::Section& section : parts.sections) {
    if (section.header.type == format::SectionType::kTrailer) {
      output.end_generation();
    } else if (section.header.type != format::SectionType::kRecovery) {
      output.write(section);
    }
  }
  if (output.has_open_generation()) output.end_generation();
  if (archive.size() > 0) output.finish();  // a writer always has a generation
  return archive.bytes();
}

bool verifies(ByteView archive, bool with_key, format::MemorySource::Access access) try {
  format::ReadOptions options = small_limits();
  if (with_key) options.keys = format::keyring_with("", {format::test_identity()});
  format::MemorySource source(archive, access);
  return format::ContainerReader(source, options).verify({.quick = !with_key, .shard = {}}).sound();
} catch (const Error&) {
  return false;
}

void change_without_the_key(format::TakenApart& archive, std::mt19937& random) {
  std::vector<format::Section>& sections = archive.sections;
  format::Section& section = sections[random() % sections.size()];
  const auto other = sections.begin() + static_cast<std::ptrdiff_t>(random() % sections.size());
  switch (random() % 8) {
    case 0:
      sections.erase(other);
      break;
    case 1:
      sections.insert(other, format::Section(section));
      break;
    case 2:
      std::swap(section, *other);
      break;
    case 3:
      section.header.type = other->header.type;
      break;
    case 4:
      section.header.encrypted = !section.header.encrypted;
      break;
    case 5:
      section.payload.resize(random() % (section.payload.size() + 8));
      break;
    case 6:
      archive.header.generations = static_cast<std::uint16_t>(1 + random() % 3);
      break;
    default:
      if (!section.payload.empty())
        section.payload[random() % section.payload.size()] = static_cast<std::uint8_t>(random());
  }
}

// The input is a plain archive, and also the seed for what is done to it once it is encrypted.
void tamper_with_archive(ByteView plain) {
  using Access = format::MemorySource::Access;
  const Access access = plain.size() % 2 == 0 ? Access::kRandom : Access::kLikePipe;
  const Bytes archive = encrypted_copy(plain, access == Access::kRandom);  // a pipe cannot vouch for records
  if (archive.empty()) return;
  expect(!verifies(archive, true, access) || verifies(archive, false, access),
         "what is sound with the key is so without");
  std::mt19937 random(format::checksum(plain));
  format::TakenApart parts(archive);
  for (auto changes = 1 + random() % 2; changes > 0 && !parts.sections.empty(); --changes)
    change_without_the_key(parts, random);
  const Bytes changed = parts.mended(random() % 2 == 0);
  verifies(changed, false, access);
  expect(!verifies(changed, true, access) || changed == archive, "every change is seen");
}

using Identities = std::vector<format::Identity>;

std::vector<Bytes> keys_seeds() {
  static const Bytes kLocks = format::Locks::write({}, format::encrypting({}).encryption);
  std::vector<Bytes> seeds = {kLocks, {}, {}};
  append(seeds[1],
         as_bytes("# a key\r\nAGE-SECRET-KEY-1GFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPYYSJZGFPQ4EGAEX\n"));
  append(seeds[2], as_bytes("age1zvkyg2lqzraa2lnjvqej32nkuu0ues2s82hzrye869xeexvn73equnujwj"));
  return seeds;
}

// The input is both the locks of an archive and a key file.
void parse_keys(ByteView input) {
  for (const auto& identity :
       format::parse_key_lines<format::Identity>(as_text(input)).value_or(Identities()))
    identity.recipient();
  format::parse_key_lines<format::Recipient>(as_text(input));
  const bool takes_password = format::Locks(input).takes_password();
  // The kind and length of a lock, then one pass over one mebibyte.
  const bool is_cheap = as_text(input).substr(2).starts_with(std::string_view("\1\0\0\0\1\0\0\0", 8));
  const bool tries_password = !takes_password || (input[0] == keys_seeds()[0][0] && is_cheap);
  const auto keys = format::keyring_with(tries_password && input.size() % 2 == 0 ? format::kTestPassword : "",
                                         Identities(input.size() % 3, format::test_identity()));
  const format::SharedKey key = keys->unlock(input);
  if (keys->trusts(key)) count("a trusted key");
  const auto comparison =
      format::KeyComparison::of(*key, {.recipients = {format::test_identity().recipient()}}, {});
  expect(comparison.least_unnamed <= comparison.most_unnamed && comparison.most_unnamed <= comparison.locks,
         "no more locks are unnamed than there are");
}

}  // namespace

std::vector<Target> encryption_targets() {
  return {{"encryption", tamper_with_archive, archive_seeds, mutate_archive},
          {"keys", parse_keys, keys_seeds}};
}

}  // namespace ssmar::fuzz
