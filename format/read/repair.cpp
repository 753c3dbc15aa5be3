#include "format/read/repair.h"

#include "format/base/errors.h"
#include "format/scan/scan.h"

namespace ssmar::format {
namespace {

std::uint64_t size_of(Source& source) {
  const auto size = source.size();
  if (!size) throw Error("an archive in a pipe cannot be repaired; save it to a file first");
  return *size;
}

bool stored_bytes_hold(Source& source, const ReadOptions& options) {
  ScanOptions how;
  how.limits = options.limits;
  how.keys = options.keys;
  how.may_stay_locked = true;
  how.search = Search::kEverywhere;
  how.need = [](const ScannedBatch& /*scanned*/) { return Need::kStoredBytes; };
  how.wants = [](SectionType /*type*/) { return true; };
  how.tick = tick_by_offset(source, options.resources);
  DamageLog log;
  BlockTable blocks;
  scan(source, how, blocks, log);
  return log.count() == 0;
}

RepairSummary copy(Source& source, Storage& target, const Resources& resources) {
  const std::uint64_t total = size_of(source);
  source.seek(0);
  RepairSummary summary;
  for (Bytes chunk; source.read_into(chunk, std::uint64_t{1} << 20) > 0; chunk.clear()) {
    target.write(chunk);
    summary.archive_bytes += chunk.size();
    resources.report({.done = summary.archive_bytes, .total = total});
  }
  return summary;
}

}  // namespace

RepairSummary repair(Source& damaged, Storage& repaired, const ReadOptions& options) {
  size_of(damaged);
  const RepairSummary summary = stored_bytes_hold(damaged, options)
                                    ? copy(damaged, repaired, options.resources)
                                    : rebuild(damaged, &repaired, options.resources);
  StorageSource result(repaired);
  require(stored_bytes_hold(result, options), "it is still damaged after the repair");
  return summary;
}

}  // namespace ssmar::format
