#include "format/write/writer.h"

#include <algorithm>

#include "format/write/append.h"
#include "format/write/planned_packing.h"
#include "format/write/stream_packer.h"

namespace ssmar::format {
namespace {

WriteOptions validated(WriteOptions options) {
  if (options.block_size != 0 &&
      (options.block_size < kMinBlockBytes || options.block_size > codec::kMaxBlockBytes)) {
    throw Error("the block size must be from 1 KiB to 1 GiB");
  }
  if (options.shard && !options.shard->valid())
    throw Error("a shard's number must be from 1 to the number of shards");
  return options;
}

}  // namespace

class Writer::State {
 public:
  State(Sink& sink, WriteOptions options)
      : options_(validated(std::move(options))),
        output_(sink, new_file_header(options_.recovery_percent, options_.shard.has_value()),
                [this] { encoder_.tick()(); }) {}

  State(Storage& archive, const EarlierArchive& earlier, WriteOptions options)
      : options_(validated(std::move(options))),
        in_place_(std::make_unique<GenerationInPlace>(archive, earlier)),
        output_(archive, earlier.size) {
    in_place_->begin();
  }

  void build_on(Catalog stored, std::uint64_t size) {
    stored_ = std::move(stored);
    earlier_size_ = size;
  }

  void copy_from(Source& archive, const EarlierArchive& earlier) {
    DamageLog log;
    copy_batches(
        archive, output_, options_.limits, [this](auto) { encoder_.tick()(); }, log);
    if (log.count() > (earlier.cut_short ? 1 : 0)) log.report({}).throw_if_damaged();
    if (earlier.cut_short)
      encoder_.remark("an earlier append had lost its end; all that was whole in it is kept");
  }

  void add_all(std::vector<Input> inputs) {
    stream_.flush();
    std::vector<SurveyedFile> files = survey(std::move(inputs), stored_ ? &*stored_ : nullptr, encoder_);
    stored_.reset();  // what follows may replace some of it
    const Plan plan = make_plan(files, encoder_);
    if (options_.shard) {
      if (std::exchange(labelled_, true)) throw Error("a part takes all its inputs at once");
      const PartLabel label{*options_.shard, plan.fingerprint};
      output_.write(Section::of(SectionType::kPartLabel, label.write()));
    }
    pack(plan, encoder_);
  }

  void add(Entry entry, Source* content) {
    if (options_.shard) throw Error("a stream cannot be shared out among shards");
    stored_.reset();
    stream_.add(std::move(entry), content);
  }

  WriteSummary finish() {
    if (options_.shard && !labelled_) add_all({});
    stream_.flush();
    encoder_.drain();
    if (in_place_ && output_.position() == earlier_size_) {
      in_place_->roll_back();
    } else {
      output_.finish();
      if (in_place_) in_place_->commit();
    }
    WriteSummary summary = encoder_.summary();
    summary.archive_bytes = output_.position() - std::min(earlier_size_, output_.position());
    return summary;
  }

 private:
  WriteOptions options_;
  std::unique_ptr<GenerationInPlace> in_place_;
  ArchiveOutput output_;
  BatchEncoder encoder_{options_, output_};
  StreamPacker stream_{encoder_};
  std::optional<Catalog> stored_;
  std::uint64_t earlier_size_ = 0;
  bool labelled_ = false;
};

Writer::Writer(Sink& sink, WriteOptions options)
    : state_(std::make_unique<State>(sink, std::move(options))) {}
Writer::Writer(std::unique_ptr<State> state) : state_(std::move(state)) {}
Writer::Writer(Writer&&) noexcept = default;
Writer& Writer::operator=(Writer&&) noexcept = default;
Writer::~Writer() = default;

bool Writer::can_append_in_place(Storage& archive, const WriteOptions& options) {
  StorageSource source(archive);
  return EarlierArchive::read(source, options, nullptr).allows_append_in_place(options);
}

Writer Writer::append_in_place(Storage& archive, WriteOptions options) {
  StorageSource source(archive);
  Catalog stored;
  const auto earlier = EarlierArchive::read(source, options, &stored);
  if (!earlier.allows_append_in_place(options))
    throw Error("this archive can be appended to only through a copy");
  auto state = std::make_unique<State>(archive, earlier, std::move(options));
  state->build_on(std::move(stored), earlier.size);
  return Writer(std::move(state));
}

Writer Writer::append_to_copy(Source& archive, Sink& copy, WriteOptions options) {
  Catalog stored;
  const auto earlier = EarlierArchive::read(archive, options, &stored);
  if (options.recovery_percent == 0) options.recovery_percent = earlier.header.recovery_percent;
  auto state = std::make_unique<State>(copy, std::move(options));
  state->build_on(std::move(stored), earlier.size);
  state->copy_from(archive, earlier);
  return Writer(std::move(state));
}

void Writer::add_all(std::vector<Input> inputs) { state().add_all(std::move(inputs)); }

void Writer::add(Entry entry, Source* content) { state().add(std::move(entry), content); }

WriteSummary Writer::finish() {
  const WriteSummary summary = state().finish();
  state_.reset();
  return summary;
}

Writer::State& Writer::state() {
  if (!state_) throw Error("the archive is finished already");
  return *state_;
}

}  // namespace ssmar::format
