#include "ssmar/ssmar.h"

#include <array>
#include <sstream>
#include <utility>

#include "format/api/stream_io.h"
#include "format/base/memory_io.h"
#include "format/read/reader.h"
#include "format/write/writer.h"

namespace ssmar {
namespace {

using format::Entry;
using format::EntryType;

template <class Action>
auto translating_errors(Action action) {
  try {
    return action();
  } catch (const DamagedArchive& error) {
    throw Failure(Failure::Kind::kDamaged, error.what());
  } catch (const UnsupportedArchive& error) {
    throw Failure(Failure::Kind::kUnsupported, error.what());
  } catch (const format::LimitExceeded& error) {
    throw Failure(Failure::Kind::kLimitExceeded, error.what());
  } catch (const format::Locked& error) {
    throw Failure(Failure::Kind::kLocked, error.what());
  } catch (const format::IoError& error) {
    throw Failure(Failure::Kind::kInputOutput, error.what());
  } catch (const Error& error) {
    throw Failure(Failure::Kind::kOther, error.what());
  }
}

template <class Key>
std::vector<Key> parse_keys(std::string_view text, const char* otherwise) {
  const auto keys = format::parse_key_lines<Key>(text);
  if (!keys || keys->empty() != text.empty()) throw Error(otherwise);
  return *keys;
}

format::WriteOptions write_options(const PackOptions& options) {
  constexpr std::array kCodecs = {codec::Codec::kMix, codec::Codec::kXz, codec::Codec::kStore};
  constexpr std::array kLevels = {codec::Level::kFast, codec::Level::kDefault, codec::Level::kMax};
  format::WriteOptions result;
  result.settings.codec = kCodecs.at(static_cast<std::size_t>(options.codec));
  result.settings.level = kLevels.at(static_cast<std::size_t>(options.level));
  result.block_size = options.block_size;
  result.recovery_percent = options.recovery_percent;
  result.resources.threads = options.threads;
  result.encryption = {
      std::string(options.password),
      parse_keys<format::Recipient>(options.recipients, "a recipient is not of the form age1...")};
  result.observer.on_notice = [](const format::Notice& notice) {
    if (notice.kind == format::Notice::Kind::kSkipped)
      throw Error("cannot add '" + notice.name + "': " + notice.reason);
  };
  return result;
}

format::ReadOptions read_options(const UnpackOptions& options) {
  format::ReadOptions result;
  result.limits.total_size = options.max_size;
  result.limits.block_size = options.max_block_size;
  result.limits.entries = options.max_entries;
  result.resources.threads = options.threads;
  result.resources.memory = options.max_memory;
  result.keys = std::make_shared<format::Keyring>();
  result.keys->password = options.password;
  result.keys->identities =
      parse_keys<format::Identity>(options.identities, "an identity is not of the form AGE-SECRET-KEY-1...");
  return result;
}

static_assert(static_cast<int>(MemberInfo::Type::kOther) == static_cast<int>(EntryType::kFifo),
              "the types before these two are in the same order");

Entry entry_of(const MemberInfo& member, bool has_content) {
  const bool file = member.type == MemberInfo::Type::kFile;
  if (member.type == MemberInfo::Type::kOther || (has_content && !file)) {
    throw Error("cannot add '" + member.name +
                "': only files, and folders and links without content, can be");
  }
  Entry entry;
  entry.name = member.name;
  entry.type = static_cast<EntryType>(member.type);
  entry.mode = member.mode != 0 ? member.mode : file ? 0644 : 0755;
  entry.modified = {member.modified, member.modified_nanoseconds};
  entry.link_target = member.link_target;
  return entry;
}

MemberInfo info_of(const Entry& entry) {
  return {entry.name,
          static_cast<MemberInfo::Type>(std::min(entry.type, EntryType::kFifo)),
          entry.mode,
          entry.modified.seconds,
          entry.modified.nanoseconds,
          entry.link_target,
          entry.size};
}

class CallbackOutput final : public format::FileOutput {
 public:
  CallbackOutput(std::function<void(ByteView)> write, std::function<void()> finish)
      : write_(std::move(write)), finish_(std::move(finish)) {}

  void write(ByteView bytes) override { write_(bytes); }
  void finish() override { finish_(); }

 private:
  std::function<void(ByteView)> write_;
  std::function<void()> finish_;
};

class SingleFile final : public format::Consumer {
 public:
  explicit SingleFile(std::function<void(ByteView)> write) : write_(std::move(write)) {}

  std::unique_ptr<format::FileOutput> open(const Entry& /*entry*/, bool /*again*/) override {
    if (std::exchange(opened_, true)) throw Error("the archive holds more than one such file");
    return std::make_unique<CallbackOutput>(write_, [this] { finished_ = true; });
  }
  void create(const Entry& entry, bool /*again*/) override {
    throw Error("'" + entry.name + "' is not a file");
  }

  void remove(const std::string& name) override {
    throw Error("'" + name + "' is gone in a later generation");
  }

  bool finished() const { return finished_; }

 private:
  std::function<void(ByteView)> write_;
  bool opened_ = false;
  bool finished_ = false;
};

class EveryMember final : public format::Consumer {
 public:
  using Visit = std::function<void(const MemberInfo&, std::string_view)>;

  explicit EveryMember(const Visit& visit) : visit_(visit) {}

  std::unique_ptr<format::FileOutput> open(const Entry& entry, bool /*again*/) override {
    const auto content = std::make_shared<std::string>();
    return std::make_unique<CallbackOutput>([content](ByteView bytes) { *content += as_text(bytes); },
                                            [this, content, member = info_of(entry)]() mutable {
                                              member.size = content->size();
                                              visit_(member, *content);
                                            });
  }
  void create(const Entry& entry, bool /*again*/) override { visit_(info_of(entry), {}); }
  void remove(const std::string& /*name*/) override {}  // from a pipe, every version is visited

 private:
  const Visit& visit_;
};

void read_one(format::Reader& reader, std::optional<std::string_view> name,
              std::function<void(ByteView)> write) {
  SingleFile file(std::move(write));
  format::ExtractOptions options;
  if (name) options.choose = [&](const Entry& entry) { return entry.name == *name; };
  if (name && reader.can_seek()) {
    const auto record = reader.list().find(*name);
    (record ? reader.extract(file, std::array{*record}) : reader.report()).throw_if_damaged();
  } else {
    reader.extract(file, options).throw_if_damaged();
  }
  if (!file.finished())
    throw Error("the archive holds no file" + (name ? " '" + std::string(*name) + "'" : ""));
}

}  // namespace

std::string compress(std::string_view plain, const PackOptions& options) {
  std::ostringstream archive;
  ArchiveWriter writer(archive, options);
  MemberInfo member;
  member.name = "data";
  writer.add(member, plain);
  writer.finish();
  return std::move(archive).str();
}

std::string decompress(std::string_view archive, const UnpackOptions& options) {
  return translating_errors([&] {
    format::MemorySource source(as_bytes(archive));
    format::Reader reader(source, read_options(options));
    std::string plain;
    read_one(reader, std::nullopt, [&](ByteView bytes) { plain += as_text(bytes); });
    return plain;
  });
}

struct ArchiveWriter::State {
  State(std::ostream& archive, const PackOptions& options)
      : sink(archive), writer(sink, write_options(options)) {}

  format::StreamSink sink;
  format::Writer writer;
};

ArchiveWriter::ArchiveWriter(std::ostream& archive, const PackOptions& options)
    : state_(translating_errors([&] { return std::make_unique<State>(archive, options); })) {}
ArchiveWriter::ArchiveWriter(ArchiveWriter&&) noexcept = default;
ArchiveWriter& ArchiveWriter::operator=(ArchiveWriter&&) noexcept = default;
ArchiveWriter::~ArchiveWriter() = default;

void ArchiveWriter::add(const MemberInfo& member, std::string_view content) {
  translating_errors([&] {
    Entry entry = entry_of(member, !content.empty());
    entry.size = content.size();
    format::MemorySource source(as_bytes(content));
    state_->writer.add(std::move(entry), &source);
  });
}

void ArchiveWriter::add(const MemberInfo& member, std::istream& content) {
  translating_errors([&] {
    Entry entry = entry_of(member, true);
    entry.size = format::kUnknownSize;
    format::StreamSource source(content);
    state_->writer.add(std::move(entry), &source);
  });
}

void ArchiveWriter::finish() {
  translating_errors([&] {
    state_->writer.finish();
    state_->sink.flush();
  });
}

struct ArchiveReader::State {
  State(std::istream& archive, const UnpackOptions& options)
      : source(archive), reader(source, read_options(options)) {}

  format::StreamSource source;
  format::Reader reader;
};

ArchiveReader::ArchiveReader(std::istream& archive, const UnpackOptions& options)
    : state_(translating_errors([&] { return std::make_unique<State>(archive, options); })) {}
ArchiveReader::ArchiveReader(ArchiveReader&&) noexcept = default;
ArchiveReader& ArchiveReader::operator=(ArchiveReader&&) noexcept = default;
ArchiveReader::~ArchiveReader() = default;

std::vector<MemberInfo> ArchiveReader::members() {
  return translating_errors([&] {
    const format::Listing& listing = state_->reader.list();
    state_->reader.report().throw_if_damaged();
    std::vector<MemberInfo> members;
    members.reserve(listing.size());
    for (const format::RecordNumber record : listing.records())
      members.push_back(info_of(listing.entry(record)));
    return members;
  });
}

std::string ArchiveReader::read(std::string_view name) {
  std::string content;
  translating_errors(
      [&] { read_one(state_->reader, name, [&](ByteView bytes) { content += as_text(bytes); }); });
  return content;
}

void ArchiveReader::read(std::string_view name, std::ostream& content) {
  format::StreamSink sink(content);
  translating_errors([&] {
    read_one(state_->reader, name, [&](ByteView bytes) { sink.write(bytes); });
    sink.flush();
  });
}

void ArchiveReader::read_all(const std::function<void(const MemberInfo&, std::string_view)>& visit) {
  EveryMember consumer(visit);
  translating_errors([&] { state_->reader.extract(consumer).throw_if_damaged(); });
}

void ArchiveReader::verify() {
  translating_errors([&] { state_->reader.verify().throw_if_damaged(); });
}

}  // namespace ssmar
