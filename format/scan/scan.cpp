#include "format/scan/scan.h"

#include <algorithm>
#include <utility>

#include "format/base/checksum.h"
#include "format/base/errors.h"
#include "format/base/wording.h"
#include "format/layout/entry_section.h"
#include "format/layout/section_scanner.h"
#include "format/recovery/recovery_layout.h"
#include "format/scan/ledger.h"

namespace ssmar::format {
namespace {

constexpr std::uint64_t kNearStartBytes = std::uint64_t{1} << 20;
constexpr std::size_t kTrailerBytes = 8;

class Walker {
 public:
  Walker(Source& source, const Walk& how, DamageLog& log)
      : how_(how),
        log_(log),
        scanner_(
            source, how.tick ? how.tick : [](std::uint64_t /*offset*/) {}),
        ledger_(result_.info, log) {}

  WalkResult run() {
    for (auto header = first_section(); header; header = next_section()) {
      read_section(*header);
      if (ended_) break;
    }
    close_batch();
    result_.info.archive_bytes = scanner_.offset();
    if (ended_) check_nothing_follows();
    ledger_.finish(scanner_.offset());
    return std::move(result_);
  }

 private:
  std::optional<SectionHeader> first_section() {
    const ByteView start = scanner_.peek(kSignatureBytes);
    result_.header = FileHeader::read(start);
    if (!result_.header) return first_section_without_header(start);
    if (result_.header->part && !how_.accept_parts) {
      throw Error("it is only one part of an archive; 'ssmar merge' joins the parts");
    }
    result_.info.generations = result_.header->generations;
    result_.info.unfinished_append = result_.header->appending;
    result_.info.recovery_percent = result_.header->recovery_percent;
    end_ = scanner_.skip(FileHeader::kBytes);
    return next_section();
  }

  std::optional<SectionHeader> first_section_without_header(ByteView start) {
    const bool resembles = resembles_file_header(start);
    const bool cut = start.size() < FileHeader::kBytes;
    const std::string other_format = resembles ? "" : other_format_of(start);
    if (!other_format.empty() && how_.search != Search::kEverywhere) throw NotAnArchive(other_format);
    const bool far = resembles || how_.search != Search::kNearStart;
    const auto header = scanner_.next_header(far ? kUnlimited : kNearStartBytes);
    if (!header && !resembles) throw NotAnArchive(other_format);
    if (cut) {
      cut_short();
      return std::nullopt;
    }
    section_start_ = header ? scanner_.offset() - SectionHeader::kBytes : scanner_.offset();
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
    const auto header = scanner_.next_header();
    if (!header) {
      meet_end(expected);
      return std::nullopt;
    }
    section_start_ = scanner_.offset() - SectionHeader::kBytes;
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
    if (pending_) return "block " + with_commas(blocks_ + 1);
    return all_trailers_seen() ? "a recovery record" : "the archive";
  }

  bool all_trailers_seen() const { return result_.header && result_.trailers >= result_.header->generations; }

  void meet_end(std::uint64_t expected) {
    if (scanner_.offset() >= expected + SectionHeader::kBytes) {
      log_.add_span(expected_thing(), "no section can be read", expected, scanner_.offset());
      lose_track();
    } else if (scanner_.offset() != expected || !could_end_here_ || log_.count() == 0) {
      cut_short();
    } else if (result_.header) {
      lose_track();
    }
  }

  void cut_short() {
    log_.add(scanner_.offset(), "the archive is cut short at byte " + with_commas(scanner_.offset()));
    result_.cut_short = true;
    lose_track();
  }

  // Until the next good entry section, blocks belong to nobody; until the next trailer, the digest is
  // unknown.
  void lose_track() {
    if (!all_trailers_seen()) log_.lose_names();
    astray_ = true;
    digest_.reset();
    close_batch();
  }

  void check_nothing_follows() {
    if (result_.info.unfinished_append || scanner_.peek(1).empty()) return;
    log_.add(end_, "the archive has stray bytes after its end, at byte " + with_commas(end_));
  }

  void blame(const std::string& thing, const std::string& reason) {
    log_.add_span(thing, reason, section_start_, end_);
  }

  void read_section(const SectionHeader& header) {
    end_ = scanner_.offset() + header.length;
    could_end_here_ = header.type == SectionType::kTrailer || header.type == SectionType::kRecovery;
    if (header.type != SectionType::kBlock) close_batch();
    if (digest_ && !could_end_here_) digest_ = header.chain(*digest_);
    const bool label_due = result_.header && result_.header->part && section_start_ == FileHeader::kBytes;
    if ((label_due && header.type != SectionType::kPartLabel) ||
        (all_trailers_seen() && header.type != SectionType::kRecovery)) {
      blame("the archive", "a section is out of place");
    }
    switch (header.type) {
      case SectionType::kEntries:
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
        read_label(header, label_due || !result_.header);
        break;
      default:
        refuse_unknown("section type", static_cast<unsigned>(header.type));
    }
    pass_payload();
  }

  // Whether all of it was there.
  bool pass_payload() {
    scanner_.skip(end_ - scanner_.offset());
    return scanner_.offset() == end_;
  }

  // Hands a sound payload to `use`. Returns false if it is not sound or `use` finds it impossible. A payload
  // that is cut short is left for the search for the next section to explain.
  bool load(const SectionHeader& header, const std::string& thing, std::uint64_t longest,
            const std::function<void(Bytes)>& use) {
    try {
      require(header.length <= longest, "impossible length");
      Bytes payload = scanner_.read_payload(header);
      if (payload.size() < header.length) return false;
      require(checksum(payload) == header.checksum, "checksum mismatch");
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
    if (!pass_payload()) return;
    digest_ = 0;
    ++result_.trailers;
    ended_ = all_trailers_seen() && result_.info.recovery_percent == 0;
  }

  void read_recovery(const SectionHeader& header) {
    result_.info.recovery_bytes += SectionHeader::kBytes + header.length;
    const auto set = RecoveryDescriptor::read(scanner_.peek(RecoveryDescriptor::kBytes));
    if ((how_.check_recovery_section && how_.check_recovery_section()) || !set) {
      load(header, "a recovery record", RecoveryLayout::kMaxPayloadBytes,
           [&](const Bytes& /*payload*/) { require(set.has_value(), "impossible descriptor"); });
    }
    if (!pass_payload() || !set) return;
    result_.info.recovery_percent = set->percent;
    ended_ = all_trailers_seen() && set->last && RecoveryLayout(*set).end() == end_ + shift_;
  }

  void read_entries(const SectionHeader& header) {
    StoredBatch stored;
    stored.offset = section_start_;
    astray_ = !load(header, "a list of entries", kMaxEntrySectionBytes, [&](Bytes payload) {
      stored.batch = read_entry_section(payload, how_.limits);
      stored.entries = {header, std::move(payload)};
    });
    if (astray_) {
      log_.lose_names();
      return;
    }
    count_names(stored.batch);
    block_sizes_ = stored.batch.block_sizes();
    need_ = how_.need ? how_.need(stored) : Need::kHeaders;
    if (need_ == Need::kDecoding) how_.limits.check_block_size(stored.batch.plain_size());
    pending_ = std::move(stored);
    if (block_sizes_.empty()) close_batch();
  }

  void count_names(const Batch& batch) {
    if (batch.role != Role::kWhole && batch.role != Role::kFirst) return;
    for (const Item& item : batch.items) {
      for (const Member& member : item.members) names_ += 1 + member.links.size();
    }
    how_.limits.check_entries(names_);
  }

  // The header of a block that is not read whole is unchecked, so it counts only if nothing is odd about it.
  std::optional<codec::BlockHeader> glance_at_block(const SectionHeader& header, std::uint64_t plain_size) {
    const ByteView stored = scanner_.peek(std::min<std::size_t>(header.length, codec::BlockHeader::kBytes));
    Bytes start(stored.begin(), stored.end());
    header.toggle_mask(start);
    try {
      const auto block = codec::BlockHeader::read(start);
      if (block.plain_size == plain_size && header.length <= plain_size + codec::BlockHeader::kBytes)
        return block;
    } catch (const Error&) {
      return std::nullopt;
    }
    return std::nullopt;
  }

  void read_block(const SectionHeader& header) {
    StoredBlock block{++blocks_, section_start_, {header, {}}, {}};
    const std::string thing = "block " + with_commas(block.number);
    if (!pending_) {
      if (!astray_) blame(thing, "no entry describes it");
      return;
    }
    StoredBatch& stored = *pending_;
    const std::uint64_t plain_size = block_sizes_[stored.blocks.size()];
    const auto glance = need_ == Need::kHeaders ? glance_at_block(header, plain_size) : std::nullopt;
    if (glance) {
      block.header = *glance;
    } else if (!load(header, thing, plain_size + codec::BlockHeader::kBytes, [&](Bytes payload) {
                 block.header = codec::BlockHeader::read(payload);
                 require(block.header.plain_size == plain_size, "its size is not that of its files");
                 if (need_ == Need::kDecoding) how_.limits.check_model_memory(block.header.decode_memory());
                 block.section.payload = std::move(payload);
               })) {
      stored.data = StoredBatch::Data::kDamaged;
    }
    if (!pass_payload()) return;
    stored.blocks.push_back(std::move(block));
    if (stored.blocks.size() == block_sizes_.size()) close_batch();
  }

  void close_batch() {
    if (!pending_) return;
    StoredBatch stored = std::move(*pending_);
    pending_.reset();
    if (stored.blocks.size() < block_sizes_.size()) {
      stored.data = StoredBatch::Data::kMissing;
      if (!astray_) log_.add(section_start_, "a block is missing at byte " + with_commas(section_start_));
    }
    ledger_.add(stored);
    if (how_.take) how_.take(std::move(stored));
  }

  const Walk& how_;
  DamageLog& log_;
  SectionScanner scanner_;
  WalkResult result_;
  Ledger ledger_;

  std::uint64_t section_start_ = 0;
  std::uint64_t end_ = 0;    // of the current section, as declared
  std::uint64_t shift_ = 0;  // a section's position less its offset in the source, modulo 2^64
  std::optional<std::uint64_t> digest_ = 0;
  bool astray_ = false;
  bool could_end_here_ = false;
  bool ended_ = false;
  std::uint64_t blocks_ = 0;
  std::uint64_t names_ = 0;

  std::optional<StoredBatch> pending_;  // until its blocks have come
  std::vector<std::uint64_t> block_sizes_;
  Need need_ = Need::kHeaders;
};

}  // namespace

WalkResult walk(Source& source, const Walk& how, DamageLog& log) { return Walker(source, how, log).run(); }

std::function<void(std::uint64_t)> tick_by_offset(Source& source, const Resources& resources) {
  return [&resources, total = source.size().value_or(0)](std::uint64_t offset) {
    resources.report({.done = offset, .total = total});
  };
}

}  // namespace ssmar::format
