#include "format/recovery/rebuild.h"

#include <algorithm>
#include <map>

#include "format/base/errors.h"
#include "format/base/wording.h"
#include "format/layout/section_scanner.h"
#include "format/recovery/recovery_band.h"

namespace ssmar::format {
namespace {

struct FoundSet {
  RecoveryLayout layout;
  std::uint64_t shift;  // positions less offsets in the source, modulo 2^64
};

std::map<std::uint64_t, FoundSet> find_sets(Source& source, const Resources& resources) {
  std::map<std::uint64_t, FoundSet> sets;
  SectionScanner scanner(source, [&](std::uint64_t /*offset*/) { resources.report({}); });
  while (const auto header = scanner.next_header()) {
    if (header->type == SectionType::kRecovery) {
      if (const auto set = RecoveryDescriptor::read(scanner.peek(RecoveryDescriptor::kBytes))) {
        const std::uint64_t shift = header->position - (scanner.offset() - SectionHeader::kBytes);
        // A stray write may have put a copy of a section somewhere else; one in its own place is better.
        const FoundSet found{RecoveryLayout(*set), shift};
        FoundSet& known = sets.try_emplace(set->start, found).first->second;
        if (known.shift != 0 && shift == 0) known = found;
      }
    }
    scanner.skip(header->length);
  }
  return sets;
}

// The sets that cover the archive from its first byte to its last.
std::vector<FoundSet> chain_of_sets(Source& source, const Resources& resources) {
  const std::uint64_t size = source.size().value_or(0);
  const auto sets = find_sets(source, resources);
  if (sets.empty()) throw Advised<DamagedArchive>("it has no recovery records", Remedy::kSalvage);
  std::vector<FoundSet> chain;
  for (std::uint64_t start = 0; chain.empty() || !chain.back().layout.set.last;
       start = chain.back().layout.end()) {
    const auto found = sets.find(start);
    // No code rebuilds more than half, so a larger claim needs no work to refute.
    if (found == sets.end() || found->second.layout.end() / 3 > size) {
      throw DamagedArchive("too much is lost to repair it, from byte " + with_commas(start) + " on");
    }
    chain.push_back(found->second);
  }
  return chain;
}

}  // namespace

RepairSummary rebuild(Source& source, Storage* repaired, const Resources& resources) {
  const std::vector<FoundSet> chain = chain_of_sets(source, resources);
  const std::uint64_t size = source.size().value_or(0);
  RepairSummary summary{true, 0, chain.back().layout.end()};
  for (const FoundSet& found : chain) {
    const RecoveryLayout& layout = found.layout;
    const auto read = [&](std::uint64_t position, Buffer buffer) {
      std::fill(buffer.begin(), buffer.end(), 0);
      const std::uint64_t offset = position - found.shift;
      const std::uint64_t before_start = 0 - offset < buffer.size() ? 0 - offset : 0;
      if (offset + before_start >= size) return;
      source.seek(offset + before_start);
      source.read_fully(buffer.subspan(before_start));
    };
    RecoveryBand band(layout);
    for (std::uint64_t i = 0; i < layout.bands; ++i) {
      resources.report(
          {.done = layout.set.start + layout.set.length / layout.bands * i, .total = summary.archive_bytes});
      band.read_data(i, read);
      const auto repaired_bytes = band.repair(read);
      if (!repaired_bytes)
        throw Advised<DamagedArchive>("the damage is more than its recovery records can mend",
                                      Remedy::kSalvage);
      summary.rebuilt_bytes += *repaired_bytes;
      if (repaired == nullptr) continue;
      const auto write = [&](std::uint64_t position, ByteView bytes) { repaired->write_at(position, bytes); };
      band.write_data(write);
      band.write_records(write);
    }
  }
  return summary;
}

bool are_records_true(Source& source, unsigned percent, std::uint64_t record_bytes,
                      const Resources& resources) try {
  const auto read = [&](std::uint64_t position, Buffer buffer) {
    source.seek(position);
    require(source.read_fully(buffer) == buffer.size(), "it is cut short");
  };
  for (const FoundSet& found : chain_of_sets(source, resources)) {
    const RecoveryLayout& layout = found.layout;
    if (layout.set.percent != percent) return false;
    RecoveryBand band(layout);
    for (std::uint64_t i = 0; i < layout.bands; ++i) {
      resources.report({});
      band.read_data(i, read);
      band.write_records([&](std::uint64_t position, ByteView bytes) {
        Bytes stored(bytes.size());
        read(position, stored);
        require(std::ranges::equal(stored, bytes), "a record differs");
        record_bytes -= bytes.size();
      });
    }
  }
  return record_bytes == 0;
} catch (const DamagedArchive&) {
  return false;
}

bool can_repair(Source& damaged, const Resources& resources) {
  try {
    rebuild(damaged, nullptr, resources);
    return true;
  } catch (const DamagedArchive&) {
    return false;
  }
}

}  // namespace ssmar::format
