#include "format/scan/scan.h"

#include <algorithm>
#include <utility>

#include "format/base/checksum.h"
#include "format/base/errors.h"
#include "format/base/wording.h"
#include "format/layout/entry_section.h"
#include "format/layout/section_scanner.h"
#include "format/recovery/recovery_layout.h"
#include "format/scan/block_resolver.h"
#include "format/scan/decryption.h"
#include "format/scan/piece_sequence.h"

namespace ssmar::format {
namespace {

constexpr std::uint64_t kNearStartBytes = std::uint64_t{1} << 20;
constexpr std::size_t kTrailerBytes = 8;
constexpr std::uint64_t kMaxSectionBytes = codec::kMaxBlockBytes + codec::BlockHeader::kBytes;

std::uint64_t overhead_of(const SectionHeader& header) {
  return header.encrypted ? ArchiveKey::overhead(header.type) : 0;
}

class ArchiveScanner {
 public:
  ArchiveScanner(Source& source, const ScanOptions& options, BlockTable& blocks, DamageLog& log)
      : options_(options),
        blocks_(blocks),
        log_(log),
        sections_(
            source, options.tick ? options.tick : [](std::uint64_t /*offset*/) {}),
        pieces_(result_.info, log),
        resolver_(blocks, log),
        decryption_(options.keys, options.may_stay_locked) {}

  ScanResult run() {
    for (auto header = first_section(); header; header = next_section()) {
      read_section(*header);
      if (ended_ || has_reached_its_generation() ||
          (options_.only_label && header->type != SectionType::kKeys))
        break;
    }
    close_batch();
    result_.info.archive_bytes = sections_.offset();
    if (ended_ && !has_reached_its_generation()) check_nothing_follows();
    pieces_.finish(sections_.offset());
    result_.key = decryption_.key();
    result_.link = decryption_.link();
    result_.info.encrypted = decryption_.is_encrypted();
    result_.info.locked = decryption_.is_locked();
    if (result_.info.locked && log_.count() > 0) log_.lose_names();
    if (options_.after_last_section) options_.after_last_section();
    return std::move(result_);
  }

 private:
  std::optional<SectionHeader> first_section() {
    const ByteView start = sections_.peek(kSignatureBytes);
    result_.header = FileHeader::read(start);
    if (!result_.header) return first_section_without_header(start);
    decryption_.meet(*result_.header);
    if (!options_.accept_parts) refuse_part(result_.header);
    if (options_.as_of > result_.header->generations) {
      throw Error("there is no generation " + with_commas(options_.as_of) + ": the last is " +
                  with_commas(result_.header->generations));
    }
    if (options_.take_header) options_.take_header(*result_.header);
    result_.info.window = result_.header->window;
    result_.info.generations = result_.header->generations;
    result_.info.unfinished_append = result_.header->appending;
    result_.info.recovery_percent = result_.header->recovery_percent;
    end_ = sections_.skip(FileHeader::kBytes);
    return next_section();
  }

  std::optional<SectionHeader> first_section_without_header(ByteView start) {
    const bool resembles = resembles_file_header(start);
    const bool cut = start.size() < FileHeader::kBytes;
    const std::string other_format = resembles ? "" : other_format_of(start);
    if (!other_format.empty() && options_.search != Search::kEverywhere) throw NotAnArchive(other_format);
    const bool far = resembles || options_.search != Search::kNearStart;
    const auto header = sections_.next_header(far ? kUnlimited : kNearStartBytes);
    if (!header && !resembles) throw NotAnArchive(other_format);
    if (cut) {
      cut_short();
      return std::nullopt;
    }
    section_start_ = header ? sections_.offset() - SectionHeader::kBytes : sections_.offset();
    shift_ = header ? header->position - section_start_ : 0;
    if (header && header->position > section_start_) {
      log_.add(0, "the start is gone (" + with_commas(shift_) + " bytes are missing at byte 0)");
    } else {
      log_.add_span("the file header", "checksum mismatch", 0, std::max<std::uint64_t>(section_start_, 1));
    }
    if (!header || header->position != FileHeader::kBytes) lose_track();
    return header;
  }

  std::optional<SectionHeader> next_section() {
    const std::uint64_t expected = end_;
    const auto header = sections_.next_header();
    if (!header) {
      meet_end(expected);
      return std::nullopt;
    }
    section_start_ = sections_.offset() - SectionHeader::kBytes;
    const std::uint64_t shift = header->position - section_start_;
    if (section_start_ > expected) {
      log_.add_span(expected_thing(), "no section can be read", expected, section_start_);
    } else if (section_start_ < expected || shift != shift_) {
      log_.add(section_start_,
               "bytes are missing or out of place before byte " + with_commas(section_start_));
    } else {
      return header;
    }
    shift_ = shift;
    lose_track();
    return header;
  }

  std::string expected_thing() const {
    if (pending_) return name_of_block(blocks_.end());
    return all_trailers_seen() ? "a recovery record" : "the archive";
  }

  bool has_reached_its_generation() const {
    return options_.as_of != 0 && result_.trailers >= options_.as_of;
  }
  bool all_trailers_seen() const { return result_.header && result_.trailers >= result_.header->generations; }

  void meet_end(std::uint64_t expected) {
    if (sections_.offset() >= expected + SectionHeader::kBytes) {
      log_.add_span(expected_thing(), "no section can be read", expected, sections_.offset());
      lose_track();
    } else if (sections_.offset() != expected || !could_end_here_ || log_.count() == 0) {
      cut_short();
    } else if (result_.header) {
      lose_track();
    }
  }

  void cut_short() {
    log_.add(sections_.offset(), "the archive is cut short at byte " + with_commas(sections_.offset()));
    result_.cut_short = true;
    lose_track();
  }

  // Until the next good entry section, blocks belong to nobody; until the next trailer, the digest is
  // unknown.
  void lose_track() {
    if (!all_trailers_seen()) log_.lose_names();
    astray_ = true;
    digest_.reset();
    decryption_.lose_track();
    close_batch();
  }

  void check_nothing_follows() {
    if (result_.info.unfinished_append) return;
    constexpr std::size_t kStepBytes = 4096;
    ByteView rest = sections_.peek(1);
    while (options_.accept_padding && !rest.empty() &&
           std::all_of(rest.begin(), rest.end(), [](std::uint8_t byte) { return byte == 0; })) {
      sections_.skip(rest.size());
      if (options_.tick) options_.tick(sections_.offset());
      rest = sections_.peek(kStepBytes);
    }
    if (rest.empty()) return;
    log_.add(end_, "the archive has stray bytes after its end, at byte " + with_commas(end_));
  }

  void blame(const std::string& thing, const std::string& reason) {
    log_.add_span(thing, reason, section_start_, end_);
  }

  void read_section(const SectionHeader& header) {
    end_ = sections_.offset() + header.length;
    could_end_here_ = header.type == SectionType::kTrailer || header.type == SectionType::kRecovery;
    if (header.type != SectionType::kBlock) close_batch();
    if (header.type == SectionType::kKeys && !header.encrypted) {
      read_keys(header);
    } else {
      check_place(header);
      if (can_read(header)) read_by_type(header);
    }
    pass_payload();
  }

  bool is_label_due() const {
    return result_.header && result_.header->part && section_start_ == first_start_;
  }

  void check_place(const SectionHeader& header) {
    if (digest_ && !could_end_here_) digest_ = header.chain(*digest_);
    if ((is_label_due() && header.type != SectionType::kPartLabel) ||
        (all_trailers_seen() && header.type != SectionType::kRecovery)) {
      blame("the archive", "a section is out of place");
    }
  }

  void read_keys(const SectionHeader& header) {
    if (section_start_ == first_start_) first_start_ = end_;
    const bool sound = load(header, "the key section", ArchiveKey::kMaxKeySectionBytes,
                            [&](const Bytes& payload) { decryption_.take_keys(header, payload); });
    blocks_.decrypt_with(decryption_.key());
    if (!sound) log_.lose_names();
  }

  // Of a section that cannot be read, it checks what can be checked.
  bool can_read(const SectionHeader& header) {
    if (const char* flaw = decryption_.follow(header, peek_payload(header, ArchiveKey::kNonceBytes)))
      blame("the archive", flaw);
    if (decryption_.can_read(header)) return true;
    if (!header.encrypted) {
      lose_track();
      return false;
    }
    if (is_wanted(header))
      load(header, "an encrypted section", kMaxSectionBytes, [](const Bytes& /*payload*/) {});
    if (header.type == SectionType::kTrailer) end_generation();
    return false;
  }

  void read_by_type(const SectionHeader& header) {
    switch (header.type) {
      case SectionType::kEntries:
      case SectionType::kExtendedEntries:
        read_entries(header);
        break;
      case SectionType::kBlock:
        read_block(header);
        break;
      case SectionType::kTrailer:
        read_trailer(header);
        break;
      case SectionType::kRecovery:
        read_recovery(header);
        break;
      case SectionType::kPartLabel:
        read_label(header, is_label_due() || !result_.header);
        break;
      default:
        is_skippable(header.type) ? read_skippable(header) : refuse_section(header);
    }
  }

  // Only who has the key can make an encrypted archive need a later release.
  void refuse_section(const SectionHeader& header) {
    if (!header.encrypted || load(header, "a section", kMaxSectionBytes, [](const Bytes& /*payload*/) {}))
      refuse_unknown("section type", static_cast<unsigned>(header.type));
  }

  Bytes peek_payload(const SectionHeader& header, std::size_t count) {
    const ByteView stored = sections_.peek(std::min<std::size_t>(header.length, count));
    Bytes start(stored.begin(), stored.end());
    header.toggle_mask(start);
    return start;
  }

  // Whether all of it was there.
  bool pass_payload() {
    sections_.skip(end_ - sections_.offset());
    return sections_.offset() == end_;
  }

  // Hands a sound payload to `use`. Returns false if it is not sound or `use` finds it impossible. A payload
  // that is cut short is left for the search for the next section to explain.
  bool load(const SectionHeader& header, const std::string& thing, std::uint64_t longest,
            const std::function<void(Bytes)>& use) {
    try {
      require(header.length <= longest + overhead_of(header), "impossible length");
      Bytes payload = sections_.read_payload(header);
      if (payload.size() < header.length) return false;
      require(checksum(payload) == header.checksum, "checksum mismatch");
      if (header.encrypted && decryption_.key()) payload = decryption_.key()->decrypt(header, payload);
      use(std::move(payload));
      return true;
    } catch (const DamagedArchive& error) {
      blame(thing, error.what());
      return false;
    }
  }

  void read_label(const SectionHeader& header, bool due) {
    load(header, "the part's label", PartLabel::kBytes, [&](const Bytes& payload) {
      require(due, "it is out of place");
      result_.label = PartLabel::read(payload);
      result_.info.part = result_.label->shard;
    });
  }

  void read_trailer(const SectionHeader& header) {
    load(header, "the trailer", kTrailerBytes, [&](const Bytes& payload) {
      const auto digest = ByteReader(payload).fixed<std::uint64_t>();
      require(!digest_ || digest == *digest_, "it belongs to other sections than those before it");
    });
    end_generation();
  }

  void end_generation() {
    if (!pass_payload()) return;
    digest_ = 0;
    ++result_.trailers;
    if (options_.end_generation) options_.end_generation(end_);
    ended_ = all_trailers_seen() && result_.info.recovery_percent == 0;
  }

  void read_recovery(const SectionHeader& header) {
    result_.info.recovery_bytes += SectionHeader::kBytes + header.length;
    const auto set = RecoveryDescriptor::read(sections_.peek(RecoveryDescriptor::kBytes));
    if (is_wanted(header) || !set) {
      load(header, "a recovery record", RecoveryLayout::kMaxPayloadBytes,
           [&](const Bytes& /*payload*/) { require(set.has_value(), "impossible descriptor"); });
    }
    if (!pass_payload() || !set) return;
    result_.info.recovery_percent = set->percent;
    ended_ = all_trailers_seen() && set->last && RecoveryLayout(*set).end() == end_ + shift_;
  }

  bool is_wanted(const SectionHeader& header) const { return options_.wants && options_.wants(header.type); }

  // Only its tag shows that an encrypted note is not some other section in disguise.
  void read_skippable(const SectionHeader& header) {
    const bool wanted = is_wanted(header);
    if (!wanted && !header.encrypted) return;
    load(header, "a note", kMaxSkippableBytes, [&](Bytes payload) {
      if (wanted && options_.take_skippable) options_.take_skippable({header, std::move(payload)});
    });
  }

  void read_entries(const SectionHeader& header) {
    ScannedBatch scanned;
    astray_ = !load(header, "a list of entries", kMaxEntrySectionBytes, [&](Bytes payload) {
      scanned.batch = read_entry_section(header.type, payload, options_.limits);
      scanned.entries = {header, std::move(payload)};
    });
    if (astray_) {
      log_.lose_names();
      return;
    }
    count_names(scanned.batch);
    open_batch(std::move(scanned));
  }

  void open_batch(ScannedBatch scanned) {
    scanned.offset = section_start_;
    scanned.first_block = blocks_.end();
    resolver_.resolve(scanned, result_.header ? result_.header->window : kUnlimited);
    need_ = options_.need ? options_.need(scanned) : Need::kHeaders;
    const bool has_blocks = !scanned.batch.block_sizes.empty();
    pending_ = std::move(scanned);
    if (!has_blocks) close_batch();
  }

  void count_names(const Batch& batch) {
    for (const Item& item : batch.items) {
      for (const Member& member : item.members) names_ += item.starts_members() ? 1 + member.links.size() : 0;
    }
    options_.limits.check_entries(names_);
  }

  // The header of a block that is not read whole is unchecked, so it counts only if nothing is odd about it.
  std::optional<codec::BlockHeader> glance_at_block(const SectionHeader& header) {
    const Bytes start = peek_payload(header, ArchiveKey::kBlockStartBytes);
    try {
      const auto block = codec::BlockHeader::read(
          header.encrypted ? decryption_.key()->decrypt_block_header(header, start) : start);
      if (header.length <= block.plain_size + codec::BlockHeader::kBytes + overhead_of(header)) return block;
    } catch (const Error&) {
      return std::nullopt;
    }
    return std::nullopt;
  }

  void read_block(const SectionHeader& header) {
    const std::string thing = name_of_block(blocks_.end());
    const auto glance = glance_at_block(header);
    if (!pending_) {
      if (!astray_) blame(thing, "no entry describes it");
      if (!glance) return;
      ScannedBatch orphan;
      orphan.batch.block_sizes = {glance->plain_size};
      open_batch(std::move(orphan));
    }
    const std::uint32_t plain_size = pending_->batch.block_sizes[pending_->blocks.size()];
    BlockPlace place{.offset = section_start_, .section = header, .header = {.plain_size = plain_size}};
    Section block{header, {}};
    if (need_ != Need::kStoredBytes && glance && glance->plain_size == plain_size) {
      place.header = *glance;
      if (need_ == Need::kPayloads) block.payload = sections_.read_payload(header);
    } else {
      const bool sound = load(header, thing, plain_size + codec::BlockHeader::kBytes, [&](Bytes payload) {
        const auto found = codec::BlockHeader::read(payload);
        require(found.plain_size == plain_size, "its size is not that of its files");
        place.header = found;
        block.payload = std::move(payload);
      });
      place.state = sound ? BlockPlace::State::kSound : BlockPlace::State::kDamaged;
    }
    if (!pass_payload()) return;
    blocks_.add(place);
    if (place.state != BlockPlace::State::kDamaged) result_.info.count_block(place.header, header.length);
    pending_->blocks.push_back(std::move(block));
    if (pending_->blocks.size() == pending_->batch.block_sizes.size()) close_batch();
  }

  void close_batch() {
    if (!pending_) return;
    ScannedBatch scanned = std::move(*pending_);
    pending_.reset();
    const std::vector<std::uint32_t>& sizes = scanned.batch.block_sizes;
    if (scanned.blocks.size() < sizes.size()) {
      scanned.cut_off = result_.cut_short;
      if (!astray_) log_.add(section_start_, "a block is missing at byte " + with_commas(section_start_));
    }
    for (std::size_t i = scanned.blocks.size(); i < sizes.size(); ++i) {
      blocks_.add({.section = {}, .header = {.plain_size = sizes[i]}, .state = BlockPlace::State::kDamaged});
    }
    result_.info.count_extents(scanned.batch);
    pieces_.add(scanned);
    if (options_.take) options_.take(std::move(scanned));
  }

  const ScanOptions& options_;
  BlockTable& blocks_;
  DamageLog& log_;
  SectionScanner sections_;
  ScanResult result_;
  PieceSequence pieces_;
  BlockResolver resolver_;
  Decryption decryption_;

  std::uint64_t first_start_ = FileHeader::kBytes;  // of the section after the header and the keys
  std::uint64_t section_start_ = 0;
  std::uint64_t end_ = 0;    // of the current section, as declared
  std::uint64_t shift_ = 0;  // a section's position less its offset in the source, modulo 2^64
  std::optional<std::uint64_t> digest_ = 0;
  bool astray_ = false;
  bool could_end_here_ = false;
  bool ended_ = false;
  std::uint64_t names_ = 0;

  std::optional<ScannedBatch> pending_;  // until its blocks have come
  Need need_ = Need::kHeaders;
};

}  // namespace

void refuse_part(const std::optional<FileHeader>& header) {
  if (header && header->part) throw Advised<Error>("it is only one part of an archive", Remedy::kMerge);
}

ScanResult scan(Source& source, const ScanOptions& options, BlockTable& blocks, DamageLog& log) {
  return ArchiveScanner(source, options, blocks, log).run();
}

std::function<void(std::uint64_t)> tick_by_offset(Source& source, const Resources& resources) {
  return [&resources, total = source.size().value_or(0)](std::uint64_t offset) {
    resources.report({.done = offset, .total = total});
  };
}

}  // namespace ssmar::format
