#include "format/write/planned_packing.h"

#include <algorithm>
#include <list>
#include <utility>

#include "format/base/errors.h"
#include "format/write/content_reader.h"
#include "format/write/long_file.h"
#include "format/write/solid_batch.h"

namespace ssmar::format {
namespace {

constexpr const char* kShrank = "it shrank while it was read";

// Input's failures, as against the archive's, which end everything.
struct Trouble {
  std::string reason;
};

template <class Action>
std::optional<Trouble> attempt(Action action) {
  try {
    return action();
  } catch (const IoError& error) {
    return Trouble{std::generic_category().message(error.code())};
  }
}

class OpenInput {
 public:
  OpenInput(const SurveyedFile& file, const BatchEncoder& encoder)
      : source_(file.open()), data_(*source_, file.member.entry, encoder.tick()) {}

  ContentReader& data() { return data_; }

  // What happened to it while it was read, or null. To be called once all its data is read.
  const char* change() {
    if (data_.has_grown()) return "it grew while it was read";
    return data_.changed() ? "it changed while it was read" : nullptr;
  }

 private:
  std::unique_ptr<Source> source_;
  ContentReader data_;
};

// Returns false if the file is to be left out.
bool read_whole(SurveyedFile& file, Bytes& content, const BatchEncoder& encoder) {
  Entry& entry = file.member.entry;
  if (entry.type != EntryType::kFile || !file.open) return true;
  const char* change = nullptr;
  const auto trouble = attempt([&]() -> std::optional<Trouble> {
    OpenInput input(file, encoder);
    if (input.data().read_into(content, file.size) == file.size) {
      change = input.change();
      return std::nullopt;
    }
    if (!entry.holes.empty()) return Trouble{kShrank};
    entry.size = content.size();
    change = kShrank;
    return std::nullopt;
  });
  if (trouble) encoder.notify(Notice::Kind::kSkipped, file.member, trouble->reason);
  if (change != nullptr) encoder.notify(Notice::Kind::kChanged, file.member, change);
  return !trouble;
}

void pack_solid(const Plan& plan, const Step& step, BatchEncoder& encoder) {
  SolidBatch batch(encoder);
  batch.reserve(step.bytes);
  Bytes content;
  for (std::size_t group = step.first_group; group < step.end_group; ++group) {
    for (SurveyedFile* file : plan.groups[group].files) {
      content.clear();
      if (!read_whole(*file, content, encoder)) continue;
      while (!batch.add(file->member, content, file->nature)) batch.flush();
    }
  }
  content = Bytes();
  batch.flush();
}

// Reads identical long files in step, comparing them.
class LongReading {
 public:
  LongReading(const std::vector<SurveyedFile*>& files, const Step& step, BatchEncoder& encoder)
      : files_(files), step_(step), encoder_(encoder), size_(files.front()->size) {}

  std::optional<Trouble> pack() {
    std::vector<Member> members;
    for (const SurveyedFile* file : files_) members.push_back(file->member);
    LongFile stored(encoder_, std::move(members), files_.front()->nature, step_.offset);
    const std::uint64_t end = step_.offset + step_.bytes;
    auto trouble = attempt([&] { return open(stored.running_checksum()); });
    for (std::uint64_t offset = step_.offset; offset < end && !trouble; offset += step_.piece_size) {
      const std::size_t length = std::min<std::uint64_t>(step_.piece_size, end - offset);
      Bytes piece;
      trouble = attempt([&] { return read(piece, length, offset + length == end); });
      if (!trouble) stored.add(std::move(piece), offset + length == size_);
    }
    if (trouble) {
      stored.abandon();
      return trouble;
    }
    for (std::size_t i = 0; i < changes_.size(); ++i) {
      if (changes_[i] != nullptr) encoder_.notify(Notice::Kind::kChanged, files_[i]->member, changes_[i]);
    }
    return std::nullopt;
  }

 private:
  std::optional<Trouble> open(RunningChecksum& sum) {
    for (const SurveyedFile* file : files_) {
      ContentReader& data = inputs_.emplace_back(*file, encoder_).data();
      if (inputs_.size() == 1 && step_.offset + step_.bytes == size_) {
        data.hash(sum, step_.offset);
      } else {
        data.skip(step_.offset);
      }
    }
    return std::nullopt;
  }

  std::optional<Trouble> read(Bytes& piece, std::size_t length, bool final) {
    piece.reserve(length);
    Bytes other;
    for (OpenInput& input : inputs_) {
      const bool first = &input == &inputs_.front();
      other.clear();
      if (input.data().read_into(first ? piece : other, length) < length) return Trouble{kShrank};
      if (!first && other != piece) return Trouble{"it or a copy of it changed while it was read"};
      if (final) changes_.push_back(input.change());
    }
    return std::nullopt;
  }

  const std::vector<SurveyedFile*>& files_;
  const Step& step_;
  BatchEncoder& encoder_;
  std::uint64_t size_;
  std::list<OpenInput> inputs_;
  std::vector<const char*> changes_;
};

void pack_long(const std::vector<SurveyedFile*>& files, const Step& step, BatchEncoder& encoder) {
  const auto shared_trouble = LongReading(files, step, encoder).pack();
  if (!shared_trouble) return;
  // The others should not suffer for one, but a file that spans shards cannot be started again.
  const bool one_by_one = files.size() > 1 && step.bytes == files.front()->size;
  for (SurveyedFile* file : files) {
    const auto trouble = one_by_one ? LongReading({file}, step, encoder).pack() : shared_trouble;
    if (trouble) encoder.notify(Notice::Kind::kSkipped, file->member, trouble->reason);
  }
}

}  // namespace

void pack(const Plan& plan, BatchEncoder& encoder) {
  std::uint64_t total = 0;
  std::size_t largest = 0;
  for (const Step& step : plan.steps) {
    total += step.bytes;
    largest = std::max<std::size_t>(largest, step.piece_size > 0 ? step.piece_size : step.bytes);
  }
  encoder.expect(total, largest);
  for (const Step& step : plan.steps) {
    if (step.piece_size > 0) {
      pack_long(plan.groups[step.first_group].files, step, encoder);
    } else {
      pack_solid(plan, step, encoder);
    }
  }
}

}  // namespace ssmar::format
