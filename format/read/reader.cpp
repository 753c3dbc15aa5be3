#include "format/read/reader.h"

#include <utility>

#include "format/read/batch_decoder.h"
#include "format/read/extraction.h"
#include "format/read/repair.h"
#include "format/scan/scan.h"

namespace ssmar::format {

struct Reader::State {
  Source& source;
  ReadOptions options;
  bool seekable = false;
  bool used = false;
  std::optional<Catalog> catalog;  // kept from one extraction to the next

  void begin_pass() {
    if (std::exchange(used, true) && !seekable) throw Error("a pipe can be read only once");
  }

  // Reads the structure alone, into `names` if there is one. It is too brief for its progress to be shown.
  Report survey(Catalog* names, Search search) {
    begin_pass();
    Walk how;
    how.limits = options.limits;
    how.search = search;
    if (names != nullptr) how.take = [&](StoredBatch stored) { names->add(std::move(stored)); };
    how.tick = [&](std::uint64_t /*offset*/) { options.resources.report({}); };
    DamageLog log;
    WalkResult result = walk(source, how, log);
    if (names != nullptr) names->finish();
    return log.report(std::move(result.info));
  }
};

Reader::Reader(Source& source, ReadOptions options)
    : state_(
          std::make_unique<State>(State{source, std::move(options), source.size().has_value(), false, {}})) {}

Reader::~Reader() = default;

Listing Reader::list() {
  Catalog catalog;
  Report report = state_->survey(&catalog, Search::kNearStart);
  return {std::move(catalog).take_entries(), std::move(report)};
}

Report Reader::inspect() { return state_->survey(nullptr, Search::kNearStart); }

Report Reader::extract(Consumer& consumer, const ExtractOptions& options) {
  State& state = *state_;
  if (!state.seekable) {
    state.begin_pass();
    return format::extract(state.source, consumer, nullptr, state.options, options);
  }
  if (!state.catalog) {
    Catalog catalog;
    state.survey(&catalog, options.salvage ? Search::kEverywhere : Search::kNearStart);
    state.catalog = std::move(catalog);
  }
  const Selection selection(*state.catalog, options.choose);
  state.options.limits.check_total_size(selection.total_size());
  return format::extract(state.source, consumer, &selection, state.options, options);
}

Report Reader::verify(const VerifyOptions& options) {
  if (!options.shard.valid()) throw Error("a shard's number must be from 1 to the number of shards");
  State& state = *state_;
  const Resources& resources = state.options.resources;
  DamageLog log;
  BatchDecoder decoder(resources, log);
  Walk how;
  how.limits = state.options.limits;
  how.search = state.seekable ? Search::kUnlessOtherFormat : Search::kNearStart;
  if (state.seekable && resources.progress && !options.quick) {
    for (const CodecUse& use : state.survey(nullptr, how.search).info.codecs) {
      decoder.pool().progress().total += use.plain_bytes / options.shard.count;
    }
  }

  std::uint64_t turn = 0;
  const auto my_turn = [&] { return turn++ % options.shard.count + 1 == options.shard.index; };
  bool decoding = false;
  bool undecodable = false;
  how.check_recovery_section = my_turn;
  how.need = [&](const StoredBatch& stored) {
    const bool mine = stored.batch.plain_size() > 0 && my_turn();
    decoding = mine && !options.quick;
    if (decoding) return Need::kDecoding;
    return mine ? Need::kStoredBytes : Need::kHeaders;
  };
  how.take = [&](StoredBatch stored) {
    if (!decoding || stored.data != StoredBatch::Data::kSound) return;
    const std::uint64_t size = stored.batch.plain_size();
    decoder.submit(std::move(stored), size,
                   [&](const DecodedBatch& decoded) { undecodable = undecodable || decoded.damaged; });
  };
  how.tick = [&](std::uint64_t /*offset*/) { decoder.pool().poll(); };
  if (options.quick) how.tick = tick_by_offset(state.source, resources);

  state.begin_pass();
  WalkResult result = walk(state.source, how, log);
  decoder.pool().drain();
  Report report = log.report(std::move(result.info));
  if (report.sound()) return report;
  // A block that has its stored checksum and still does not decode was written that way.
  if (undecodable || (result.header && result.header->recovery_percent == 0)) {
    report.repairable = false;
  } else if (state.seekable) {
    report.repairable = can_repair(state.source, resources);
  }
  return report;
}

}  // namespace ssmar::format
