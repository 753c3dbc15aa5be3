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
  StreamedContent(std::optional<std::string> name, format::Reader& archive, format::Source& source,
                  Monitor* monitor, std::shared_ptr<void> owner)
      : owner_(std::move(owner)), reporter_(monitor), source_(source, relay_) {
    reader_.emplace(archive, source_, [this](const format::Progress& now) {
      if (reporter_.note(now)) tell_progress();
    });
    relay_.start([this, name = std::move(name)] {
      read_one(*reader_, name, [this](ByteView bytes) {
        bytes_ = bytes;
        if (!bytes.empty()) relay_.pause();
      });
      bytes_ = {};
      reader_.reset();  // with the blocks that it keeps
      tell_progress();
    });
  }

  ~StreamedContent() override { relay_.stop(); }

 private:
  ByteView next_bytes() override {
    relay_.resume();
    return bytes_;
  }

  void tell_progress() {
    relay_.on_callers_thread([this] { reporter_.tell_now(); });
  }

  std::shared_ptr<void> owner_;
  Reporter reporter_;
  Relay relay_;
  RelayedSource source_;
  std::optional<format::Reader> reader_;
  ByteView bytes_;
};

}  // namespace

void read_one(format::Reader& reader, const std::optional<std::string>& name, format::WriteBytes write) {
  const std::string if_more = "the archive holds more than one " + (name ? "'" + *name + "'" : "member");
  if (!name && reader.can_seek() && reader.list().size() > 1) {
    reader.report().throw_if_damaged();
    throw Error(if_more);
  }
  SingleFile file(std::move(write), if_more);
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

MemberReader reader_of(std::optional<std::string> name, format::Reader& archive, format::Source& source,
                       Monitor* monitor, std::shared_ptr<void> owner) {
  return MemberReader(
      std::make_unique<StreamedContent>(std::move(name), archive, source, monitor, std::move(owner)));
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
