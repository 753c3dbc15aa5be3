#include "format/read/extraction.h"

#include <algorithm>
#include <utility>

#include "format/read/handover.h"
#include "format/scan/scan.h"

namespace ssmar::format {
namespace {

std::uint64_t bytes_to_reach(const Batch& batch, const std::vector<Delivery>& deliveries) {
  std::uint64_t needed = 0;
  std::uint64_t end = 0;
  std::size_t next = 0;
  for (const Delivery& delivery : deliveries) {
    for (; next <= delivery.item; ++next) end += batch.items[next].length;
    if (batch.items[delivery.item].length > 0) needed = end;
  }
  return needed;
}

// The catalog comes from an earlier pass, and the file may have been rewritten since.
void check_still_there(const Batch& batch, const std::vector<Delivery>& deliveries) {
  for (const Delivery& delivery : deliveries) {
    for (const Member& member : delivery.members) {
      if (delivery.item >= batch.items.size() ||
          (batch.role == Role::kWhole && member.entry.type == EntryType::kFile &&
           member.entry.checksum != batch.items[delivery.item].checksum)) {
        throw Error("the archive changed while it was read");
      }
    }
  }
}

// With one_at_a_time, each further copy of a long file takes a round of its own.
class Round {
 public:
  Round(Handover& handover, const Selection* selection, const ReadOptions& reading,
        const ExtractOptions& options, std::size_t number)
      : handover_(handover),
        selection_(selection),
        reading_(reading),
        options_(options),
        number_(number),
        decoder_(reading.resources, log_) {}

  Report run(Source& source) {
    if (selection_ != nullptr && number_ == 0)
      decoder_.pool().progress().total = selection_->bytes_to_decode();
    Walk how;
    how.limits = reading_.limits;
    how.search = options_.salvage ? Search::kEverywhere : Search::kNearStart;
    how.accept_parts = false;
    how.need = [this](const StoredBatch& stored) { return choose(stored); };
    how.take = [this](StoredBatch stored) { take(std::move(stored)); };
    how.tick = [this](std::uint64_t /*offset*/) { decoder_.pool().poll(); };
    WalkResult result = walk(source, how, log_);
    decoder_.pool().drain();
    handover_.discard_open_files();
    return log_.report(std::move(result.info));
  }

  bool copies_left() const { return copies_left_; }

 private:
  Need choose(const StoredBatch& stored) {
    const Batch& batch = stored.batch;
    deliveries_.clear();
    if (batch.role == Role::kFirst || (batch.role == Role::kWhole && number_ == 0)) {
      deliveries_ = selection_ != nullptr ? selection_->in_batch(stored.offset)
                                          : choose_in_passing(batch, options_.choose);
      if (selection_ != nullptr) check_still_there(batch, deliveries_);
    }
    if (batch.role == Role::kFirst && options_.one_at_a_time && !deliveries_.empty()) keep_one_copy();
    if (batch.role == Role::kFirst || batch.role == Role::kWhole) {
      in_chosen_file_ = batch.role == Role::kFirst && !deliveries_.empty();
    }
    wanted_ = in_chosen_file_ ? batch.plain_size() : bytes_to_reach(batch, deliveries_);
    return wanted_ > 0 ? Need::kDecoding : Need::kHeaders;
  }

  void keep_one_copy() {
    std::vector<Member>& members = deliveries_.front().members;
    if (members.size() > 1 && selection_ == nullptr) {
      throw Error("long identical files cannot go from a pipe to a stream; read the archive from a file");
    }
    copies_left_ = copies_left_ || members.size() > number_ + 1;
    if (members.size() > number_) {
      members = {Member(std::move(members[number_]))};
    } else {
      deliveries_.clear();
    }
  }

  void take(StoredBatch stored) {
    if (deliveries_.empty() && !in_chosen_file_) return;
    if (!options_.salvage && log_.count() > 0) return;
    if (!stored.in_sequence) wanted_ = 0;
    decoder_.submit(std::move(stored), wanted_,
                    [this, deliveries = std::move(deliveries_)](const DecodedBatch& decoded) mutable {
                      stopped_ = stopped_ || (decoded.damaged && !options_.salvage);
                      if (!stopped_) handover_.deliver(decoded, std::move(deliveries));
                    });
  }

  Handover& handover_;
  const Selection* selection_;
  const ReadOptions& reading_;
  const ExtractOptions& options_;
  std::size_t number_;
  DamageLog log_;
  BatchDecoder decoder_;
  std::vector<Delivery> deliveries_;  // of the batch being read
  std::uint64_t wanted_ = 0;
  bool in_chosen_file_ = false;
  bool copies_left_ = false;
  bool stopped_ = false;
};

}  // namespace

Report extract(Source& source, Consumer& consumer, const Selection* selection, const ReadOptions& reading,
               const ExtractOptions& options) {
  Handover handover(consumer, reading.limits, selection == nullptr);
  Report report;
  for (std::size_t number = 0;; ++number) {
    Round round(handover, selection, reading, options, number);
    Report found = round.run(source);
    if (report.sound()) report = std::move(found);
    if (!round.copies_left() || (!report.sound() && !options.salvage)) break;
  }
  report.unreachable = handover.take_unreachable();
  return report;
}

}  // namespace ssmar::format
