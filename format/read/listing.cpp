#include "format/read/listing.h"

#include <algorithm>

#include "codec/codecs.h"

namespace ssmar::format {

namespace {

// A model comes before what takes any bytes.
std::pair<bool, codec::Codec> rank_of(codec::Codec codec) {
  return {codec::spec_of(codec).describe_model != nullptr, codec};
}

}  // namespace

Listing::Listing(std::shared_ptr<const ScannedArchive> archive, std::uint32_t generation)
    : archive_(std::move(archive)) {
  const Catalog& all = catalog();
  const EntryList& rows = all.entries();
  if (generation == 0) generation = static_cast<std::uint32_t>(all.generations().size());
  for (const RecordNumber record : all.by_name()) {
    if (!all.is_member_after(record, generation)) continue;
    records_.push_back(record);
    const RecordNumber holder = all.holder(record);
    if (holder == record) continue;
    // All the other names will point to the heir, so it must not be longer than what any of them has paid for
    // in the archive.
    RecordNumber& heir =
        heirs_.try_emplace(holder, all.is_member_after(holder, generation) ? holder : record).first->second;
    const std::size_t target =
        rows.link_target(record).empty() ? rows.name(holder).size() : rows.link_target(record).size();
    if (rows.name(record).size() + target < rows.name(heir).size()) heir = record;
  }
}

RecordNumber Listing::heir(RecordNumber record) const {
  const auto found = heirs_.find(catalog().holder(record));
  return found == heirs_.end() ? record : found->second;
}

Entry Listing::entry(RecordNumber record) const {
  const Catalog& all = catalog();
  const RecordNumber first = heir(record);
  if (first == record) return version(record);
  Entry entry = all.entry(record);
  entry.type = EntryType::kHardLink;
  entry.link_target = all.entries().name(first).joined();
  entry.codec = codec_of(record);
  return entry;
}

Entry Listing::version(RecordNumber record) const {
  Entry entry = catalog().entry(catalog().holder(record));
  if (catalog().holder(record) != record) entry.name = catalog().entries().name(record).joined();
  entry.codec = codec_of(record);
  return entry;
}

// The most advanced one near the file's start.
std::optional<codec::Codec> Listing::codec_of(RecordNumber record) const {
  constexpr std::size_t kExtentsLookedAt = 64;
  std::optional<codec::Codec> codec;
  const ExtentRange extents = catalog().extents(catalog().first_piece(record));
  for (std::size_t i = 0; i < std::min(extents.size(), kExtentsLookedAt); ++i) {
    const Extent& extent = extents[i];
    if (!archive_->blocks.contains(extent.block)) continue;
    const codec::Codec found = archive_->blocks[extent.block].header.codec;
    if (!codec || rank_of(found) > rank_of(*codec)) codec = found;
  }
  return codec;
}

std::optional<RecordNumber> Listing::find(std::string_view name) const {
  const std::span<const RecordNumber> found = within(name);
  if (found.empty() || catalog().entries().name(found.front()) != SplitName::of(name)) return std::nullopt;
  return found.front();
}

std::span<const RecordNumber> Listing::within(std::string_view name) const {
  if (name.empty()) return records_;
  const EntryList& rows = catalog().entries();
  const SplitName top = SplitName::of(name);
  const auto first =
      std::ranges::partition_point(records_, [&](RecordNumber record) { return rows.name(record) < top; });
  return {first, std::partition_point(first, records_.end(), [&](RecordNumber record) {
            return rows.name(record) == top || rows.name(record).is_inside(top);
          })};
}

}  // namespace ssmar::format
