#include "format/write/rewrite/prune.h"

#include <algorithm>
#include <numeric>

#include "codec/content.h"
#include "codec/xz_codec.h"
#include "format/base/checksum.h"
#include "format/base/errors.h"
#include "format/base/ordered_pool.h"
#include "format/layout/anchors.h"
#include "format/layout/entry_section.h"
#include "format/layout/extent_list.h"
#include "format/layout/generation_note.h"
#include "format/read/history.h"
#include "format/search/index_lookup.h"
#include "format/write/output/archive_output.h"
#include "format/write/rewrite/kept_repeats.h"

namespace ssmar::format {
namespace {

// Only the start of an executable looks like one, and that may be dead.
codec::Content content_of(ByteView plain, const codec::BlockHeader& old) {
  if (old.codec != codec::Codec::kXz || old.model == 0) return codec::classify(plain);
  return old.model == static_cast<std::uint8_t>(codec::xz::Filter::kX86) ? codec::Content::kX86Executable
                                                                         : codec::Content::kArm64Executable;
}

// Everything goes through the pool, which keeps the order while some blocks are coded again.
class Pruner final : public Pinned {
 public:
  Pruner(ContainerReader& reader, const PrunePlan& plan, Storage& target, const Resources& resources)
      : reader_(reader),
        catalog_(reader.list().catalog()),
        old_(reader.blocks()),
        plan_(plan),
        blocks_(plan.blocks.blocks()),
        repeats_(KeptRepeats::of(reader, plan.generations)),
        reading_(reader.plan_reading()),
        output_(
            target, new_file_header(reader.report().info.recovery_percent), [this] { pool_.report(); },
            reader.key()),
        pool_(resources) {}

  void run() {
    for (const KeptBlocks::NewBlock& block : blocks_) {
      pool_.progress().total += block.is_copy ? old_[block.sources.front()].section.length : block.plain_size;
      for (const BlockNumber source : block.is_copy ? std::span<const BlockNumber>() : block.sources)
        reading_->loader().expect(source, kUnlimited);
    }
    for (const KeptGeneration& generation : plan_.generations) write_generation(generation);
    pool_.drain();
    output_.finish();
  }

 private:
  void later(std::function<void()> deliver) { pool_.submit({.work = {}, .deliver = std::move(deliver)}); }
  void write_later(SectionType type, Bytes payload) {
    later([this, section = Section::of(type, std::move(payload))]() mutable {
      output_.write(std::move(section));
    });
  }
  [[noreturn]] void refuse_damage() {
    reading_->report().throw_if_damaged();
    throw DamagedArchive("a block is damaged");
  }

  void write_generation(const KeptGeneration& generation) {
    write_rows(generation.removals);
    for (const KeptBatch& batch : generation.batches) write_batch(batch);
    write_rows(generation.distant_links);
    const auto joined =
        std::span(catalog_.generations()).first(generation.number).subspan(generation.first - 1);
    if (const std::optional<std::int64_t> seconds = joined.back().seconds)
      write_later(SectionType::kGenerationNote, GenerationNote{*seconds}.write());
    if (const std::vector<Place> places = joined_places(joined); !places.empty())
      write_later(SectionType::kPlaces, write_places(places));
    later([this] { output_.end_generation(); });
  }

  // Those without content.
  void write_rows(const std::vector<Entry>& entries) {
    Batch batch;
    std::uint64_t weight = 0;
    for (const Entry& entry : entries) {
      batch.items.emplace_back().members.push_back({entry, {}});
      weight += weight_of(entry);
      if (weight < kFullBatchWeight && &entry != &entries.back()) continue;
      write_entries(std::exchange(batch, {}));
      weight = 0;
    }
  }

  void write_entries(const Batch& batch) {
    const auto section = std::make_shared<Section>();
    pool_.submit({.work = [section, draft = EntrySectionDraft(batch)](
                              const codec::Execution& /*execution*/) { *section = draft.finish(); },
                  .deliver = [this, section] { output_.write(std::move(*section)); }});
  }

  void write_batch(const KeptBatch& kept) {
    const auto first = static_cast<BlockNumber>(tags_.size());
    BlockNumber end = first;
    if (kept.source) {
      const std::size_t next = *kept.source + 1;
      const BlockNumber old_end =
          next < catalog_.batches().size() ? catalog_.batches()[next].first_block : old_.end();
      while (end < blocks_.size() && blocks_[end].sources.front() < old_end) ++end;
    }
    if (kept.items.empty() && first == end) return;
    write_entries(batch_of(kept, first, end));
    const auto index = std::make_shared<RepeatIndex>(RepeatIndex{std::vector<Sketch>(end - first), {}});
    for (BlockNumber block = first; block < end; ++block) {
      const std::shared_ptr<Sketch> sketch(index, &index->sketches[block - first]);
      if (blocks_[block].is_copy) {
        copy_block(blocks_[block].sources.front(), *sketch);
      } else {
        recode_block(blocks_[block], sketch);
      }
    }
    write_repeat_index(index);
    write_word_index(kept);
  }

  Batch batch_of(const KeptBatch& kept, BlockNumber first, BlockNumber end) {
    Batch batch;
    for (BlockNumber block = first; block < end; ++block)
      batch.block_sizes.push_back(blocks_[block].plain_size);
    std::map<BlockNumber, BlockNumber> earlier;
    for (const KeptItem& item : kept.items) {
      for (Extent& extent : batch.items.emplace_back(item_of(catalog_, item)).extents) {
        if (extent.is_wrapper()) continue;
        extent = plan_.blocks.moved(extent);
        stream_end_ += extent.size();
        if (extent.block >= first) {
          extent.block -= first;
          continue;
        }
        const auto [known, is_new] =
            earlier.try_emplace(extent.block, end - first + static_cast<BlockNumber>(earlier.size()));
        if (is_new) batch.earlier.push_back({first - extent.block, tags_[extent.block]});
        extent.block = known->second;
      }
    }
    if (!earlier.empty()) {
      const KeptBlocks::NewBlock& last = blocks_[first - 1];
      output_.widen_window(last.plain_before + last.plain_size -
                           blocks_[earlier.begin()->first].plain_before);
    }
    batch.carries_blocks = !uses_up_its_blocks_in_order(batch);
    return batch;
  }

  void copy_block(BlockNumber source, Sketch& sketch) {
    tags_.push_back(old_[source].tag());
    sketch = std::move(repeats_.sketches[source]);
    later([this, source] {
      std::optional<Bytes> stored = reading_->loader().read_stored(source);
      if (!stored) refuse_damage();
      pool_.progress().done += output_.write(Section::of(SectionType::kBlock, std::move(*stored))).length;
    });
  }

  void recode_block(const KeptBlocks::NewBlock& block, const std::shared_ptr<Sketch>& sketch) {
    const auto bytes = std::make_shared<Bytes>();
    bytes->reserve(block.plain_size);
    for (const BlockNumber source : block.sources) {
      for (const KeptBlocks::LiveRun& run : plan_.blocks.live_runs(source)) {
        const std::optional<Slice> live = reading_->loader().read(source, run.offset, run.length, true);
        if (!live) refuse_damage();
        append(*bytes, live->bytes);
      }
      reading_->loader().release(source);
    }
    tags_.push_back(static_cast<std::uint32_t>(checksum(*bytes)));
    const codec::BlockHeader old = old_[block.sources.front()].header;
    const auto encode = [bytes, sketch, old](const codec::Execution& execution) {
      Bytes stored = codec::encode_block(*bytes, content_of(*bytes, old), old.settings(), execution);
      *sketch = sketch_of(*bytes, stored);
      *bytes = std::move(stored);
    };
    pool_.submit(
        {.memory = codec::encode_memory(old.settings(), block.plain_size),
         .work = encode,
         .deliver = [this, bytes] { output_.write(Section::of(SectionType::kBlock, std::move(*bytes))); }});
  }

  void write_repeat_index(const std::shared_ptr<RepeatIndex>& index) {
    std::deque<Stretch>& stretches = repeats_.stretches;
    for (; !stretches.empty() && stretches.front().position + stretches.front().length <= stream_end_;
         stretches.pop_front())
      index->stretches.push_back(stretches.front());
    later([this, index, stream_end = stream_end_] {
      if (!index->stretches.empty() || !std::ranges::all_of(index->sketches, &Sketch::empty))
        output_.write(Section::of(SectionType::kRepeatIndex, index->write(stream_end)));
    });
  }

  // The filter still holds the words of dead items, which can cost a search time and nothing else.
  void write_word_index(const KeptBatch& kept) {
    if (!kept.source || kept.items.empty()) return;
    std::optional<WordIndex> index;
    try {
      index = load_word_index(reader_, *kept.source);
    } catch (const DamagedArchive&) {
      return;  // those files are searched without one
    }
    if (!index) return;
    const PieceNumber first_piece = catalog_.batches()[*kept.source].first_piece;
    const std::vector<std::uint32_t> uncovered = std::exchange(index->uncovered, {});
    std::vector<std::uint64_t> checksums;
    for (const KeptItem& item : kept.items) {
      if (std::ranges::binary_search(uncovered, item.piece - first_piece))
        index->uncovered.push_back(static_cast<std::uint32_t>(checksums.size()));
      const Piece& piece = catalog_.piece(item.piece);
      checksums.push_back(piece.length > 0 ? piece.checksum : 0);
    }
    index->items_digest = WordIndex::digest_of(checksums);
    if (kept.items.front().piece != first_piece) index->resume.reset();
    write_later(SectionType::kWordIndex, index->write());
  }

  ContainerReader& reader_;
  const Catalog& catalog_;
  const BlockTable& old_;
  const PrunePlan& plan_;
  const std::vector<KeptBlocks::NewBlock>& blocks_;
  KeptRepeats repeats_;
  std::unique_ptr<PlannedReading> reading_;
  std::vector<std::uint32_t> tags_;  // of the new blocks so far
  std::uint64_t stream_end_ = 0;
  ArchiveOutput output_;
  OrderedPool pool_;
};

// For each generation, a sum over its members that any difference would change.
std::vector<std::uint64_t> fingerprints_of(const Listing& listing) {
  const Catalog& catalog = listing.catalog();
  std::vector<std::uint64_t> sums(catalog.generations().size() + 1);
  for_each_change(catalog, [&](const Change& change) {
    if (change.kind == Change::Kind::kRemoved) return;
    const Entry entry = listing.version(change.record);
    const std::uint64_t sum = checksum_of_numbers(
        {checksum(as_bytes(entry.name)), static_cast<std::uint64_t>(entry.type), entry.mode,
         entry.owner.user_id, static_cast<std::uint64_t>(entry.modified.seconds), entry.size, entry.checksum,
         checksum(as_bytes(entry.link_target))});
    sums[change.generation - 1] += sum;
    sums[catalog.generation_of(catalog.replaced_by(change.record)) - 1] -= sum;
  });
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  sums.pop_back();
  return sums;
}

}  // namespace

void prune(ContainerReader& reader, const PrunePlan& plan, Storage& target, const ReadOptions& options) {
  Pruner(reader, plan, target, options.resources).run();

  const std::vector<std::uint64_t> before = fingerprints_of(reader.list());
  std::vector<std::uint64_t> expected;
  expected.reserve(plan.generations.size());
  for (const KeptGeneration& generation : plan.generations) expected.push_back(before[generation.number - 1]);
  StorageSource written(target);
  ContainerReader result(written, options);
  if (fingerprints_of(result.list()) != expected || !result.report().sound())
    throw Error(
        "the pruned archive would not hold what it should, so nothing is changed; 'ssmar repack --keep N' is "
        "another way");
}

}  // namespace ssmar::format
