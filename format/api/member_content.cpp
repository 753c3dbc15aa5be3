#include "format/api/member_content.h"

#include <algorithm>

#include "format/api/consumers.h"

namespace ssmar {
namespace api {
namespace {

class WholeContent final : public MemberReader::Content {
 public:
  explicit WholeContent(std::string content) : content_(std::move(content)) {}

 private:
  ByteView next_bytes() override { return std::exchange(is_given_, true) ? ByteView() : as_bytes(content_); }

  std::string content_;
  bool is_given_ = false;
};

// Keeps a place of its own, since others read the same source in between.
class RelayedSource final : public format::Source {
 public:
  RelayedSource(format::Source& source, Relay& relay)
      : source_(source), size_(source.size()), relay_(relay) {}

  std::size_t read(format::Buffer buffer) override {
    std::size_t got = 0;
    relay_.on_callers_thread([&] {
      if (size_) source_.seek(offset_);
      got = source_.read(buffer);
    });
    offset_ += got;
    return got;
  }

  std::optional<std::uint64_t> size() override { return size_; }
  void seek(std::uint64_t offset) override { offset_ = offset; }
  std::uint64_t skip(std::uint64_t count) override {
    return size_ ? skip_by_seeking(offset_, count) : Source::skip(count);
  }

 private:
  format::Source& source_;
  std::optional<std::uint64_t> size_;
  Relay& relay_;
  std::uint64_t offset_ = 0;
};

class StreamedContent final : public MemberReader::Content {
 public:
  StreamedContent(std::optional<std::string> name, format::Source& source, format::ReadOptions options,
                  Reporter& reporter, std::shared_ptr<void> owner)
      : owner_(std::move(owner)), reporter_(reporter), source_(source, relay_) {
    options.resources.progress = [this](const format::Progress& now) { pass_on(now); };
    relay_.start([this, name = std::move(name), options = std::move(options)] {
      format::Reader reader(source_, options);
      read_one(reader, name, [this](ByteView bytes) {
        bytes_ = bytes;
        if (!bytes.empty()) relay_.pause();
      });
      bytes_ = {};
      pass_on(latest_, true);
    });
  }

  ~StreamedContent() override { relay_.stop(); }

 private:
  ByteView next_bytes() override {
    relay_.resume();
    return bytes_;
  }

  // Most calls are dropped here, where they cost no change of thread.
  void pass_on(const format::Progress& now, bool is_last = false) {
    latest_ = now;
    if (!is_last && std::chrono::steady_clock::now() < next_time_) return;
    relay_.on_callers_thread([&] { reporter_.tell(now); });
    next_time_ = std::chrono::steady_clock::now() + Reporter::kInterval;
  }

  std::shared_ptr<void> owner_;
  Reporter& reporter_;
  Relay relay_;
  RelayedSource source_;
  ByteView bytes_;
  format::Progress latest_;
  std::chrono::steady_clock::time_point next_time_;
};

}  // namespace

void read_one(format::Reader& reader, const std::optional<std::string>& name, format::WriteBytes write) {
  SingleFile file(std::move(write));
  format::ExtractOptions options;
  if (name) options.choose = [&](const format::Entry& entry) { return entry.name == *name; };
  if (name && reader.can_seek()) {
    const auto record = reader.list().find(*name);
    (record ? reader.extract(file, std::array{*record}) : reader.report()).throw_if_damaged();
  } else {
    reader.extract(file, options).throw_if_damaged();
  }
  if (!file.finished()) throw Error("the archive holds no file" + (name ? " '" + *name + "'" : ""));
}

MemberReader reader_of(std::string content) {
  return MemberReader(std::make_unique<WholeContent>(std::move(content)));
}

MemberReader reader_of(std::optional<std::string> name, format::Source& source, format::ReadOptions options,
                       Reporter& reporter, std::shared_ptr<void> owner) {
  return MemberReader(std::make_unique<StreamedContent>(std::move(name), source, std::move(options), reporter,
                                                        std::move(owner)));
}

}  // namespace api

std::size_t MemberReader::Content::read(char* buffer, std::size_t size) {
  if (failure_) std::rethrow_exception(failure_);
  try {
    if (at_hand_.empty() && size > 0) at_hand_ = api::translating_errors([this] { return next_bytes(); });
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
  size = std::min(size, at_hand_.size());
  std::copy_n(as_text(at_hand_).data(), size, buffer);
  at_hand_ = at_hand_.subspan(size);
  return size;
}

MemberReader::MemberReader(std::unique_ptr<Content> content) : content_(std::move(content)) {}
MemberReader::MemberReader(MemberReader&&) noexcept = default;
MemberReader& MemberReader::operator=(MemberReader&&) noexcept = default;
MemberReader::~MemberReader() = default;

std::size_t MemberReader::read(char* buffer, std::size_t size) { return content_->read(buffer, size); }

}  // namespace ssmar
