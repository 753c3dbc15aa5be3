#include "tools/foreign/foreign_reader.h"

#include <algorithm>
#include <cstdio>

#include "format/base/memory_io.h"
#include "format/read/reader.h"
#include "tools/foreign/gzip_source.h"
#include "tools/system/descriptor.h"
#include "tools/system/signals.h"

namespace ssmar::tools {
namespace {

constexpr std::size_t kPeekBytes = 512;

bool is_own_archive(ByteView start) {
  try {
    format::MemorySource source(start);
    format::Reader(source).inspect();
  } catch (const format::NotAnArchive&) {
    return false;
  }
  return true;
}

}  // namespace

// A source whose first bytes can be looked at before it is read, even if it is a pipe.
class ForeignReader::Peeked final : public format::Source {
 public:
  explicit Peeked(format::Source& source) : source_(source) {
    source.read_into(start_, kPeekBytes);
    unread_ = start_;
  }

  ByteView start() const { return start_; }
  std::uint64_t position() const { return position_; }

  std::size_t read(format::Buffer buffer) override {
    std::size_t count = std::min(buffer.size(), unread_.size());
    std::copy_n(unread_.begin(), count, buffer.begin());
    unread_ = unread_.subspan(count);
    if (count == 0) count = source_.read(buffer);
    position_ += count;
    return count;
  }

  std::optional<std::uint64_t> size() override { return source_.size(); }

  void seek(std::uint64_t offset) override {
    source_.seek(offset);
    unread_ = {};
    position_ = offset;
  }

 private:
  format::Source& source_;
  Bytes start_;
  ByteView unread_;
  std::uint64_t position_ = 0;
};

ForeignReader::ForeignReader(format::Source& input, Console& console)
    : console_(console),
      input_(std::make_unique<Peeked>(input)),
      stream_(input_.get()),
      buffer_(std::size_t{128} << 10),
      handle_(adopt(archive_read_new())) {
  const std::string_view start = as_text(input_->start());
  if (start.empty()) throw DamagedArchive("it is empty, not a tar, zip or 7z archive");
  if (is_own_archive(input_->start()))
    throw Error("IN is an ssmar archive already; OUT may be a tar or a zip");
  // A zip has its modes and link types in a table at its end.
  const bool has_unicode_names = start.starts_with("PK\3\4") || start.starts_with("7z\xbc\xaf");
  if (has_unicode_names && !input_->size())
    throw Error("a zip or 7z is converted from a file, not from a pipe");
  if (start.starts_with("\x1f\x8b")) {
    inflated_ = std::make_unique<GzipSource>(*input_);
    stream_ = inflated_.get();
  }
  open();
  // A tar's names are bytes. In a UTF-8 locale libarchive would compose their accents.
  if (!has_unicode_names) name_locale_ = newlocale(LC_CTYPE_MASK, "C", nullptr);
}

ForeignReader::~ForeignReader() {
  if (name_locale_ != nullptr) freelocale(name_locale_);
}

void ForeignReader::open() {
  archive* handle = handle_.get();
  for (const auto support : {archive_read_support_format_tar, archive_read_support_format_zip_seekable,
                             archive_read_support_format_7zip, archive_read_support_filter_xz,
                             archive_read_support_filter_zstd, archive_read_support_filter_bzip2}) {
    support(handle);
  }
  // Reading past the end mark loses no tar that was joined on, and reaches the compressor's last checksum.
  archive_read_set_format_option(handle, "tar", "read_concatenated_archives", "1");

  archive_read_set_callback_data(handle, this);
  archive_read_set_read_callback(handle, [](archive*, void* self, const void** block) -> la_ssize_t {
    auto& reader = *static_cast<ForeignReader*>(self);
    *block = reader.buffer_.data();
    return reader.guard_.run([&] {
      throw_if_interrupted();
      return reader.stream_->read(reader.buffer_);
    });
  });
  if (stream_->size()) {
    archive_read_set_seek_callback(handle, [](archive*, void* self, la_int64_t offset, int whence) {
      auto& reader = *static_cast<ForeignReader*>(self);
      return reader.guard_.run([&] {
        Peeked& input = *reader.input_;
        const std::uint64_t origin =
            whence == SEEK_SET ? 0 : (whence == SEEK_CUR ? input.position() : *input.size());
        const std::uint64_t target = origin + static_cast<std::uint64_t>(offset);
        input.seek(std::min(target, *input.size()));
        return input.position();
      });
    });
  }
  if (archive_read_open1(handle) != ARCHIVE_OK) {
    guard_.rethrow();
    throw DamagedArchive("not a whole tar, zip or 7z archive (" + last_error_of(handle) + ')');
  }
}

void ForeignReader::check(la_int64_t result) const {
  guard_.rethrow();
  if (result >= ARCHIVE_OK) return;
  if (archive_read_has_encrypted_entries(handle_.get()) > 0) {
    throw Error("the archive is encrypted; unpack it with its own program, and pack the files");
  }
  const std::string reason = last_error_of(handle_.get());
  const std::string message =
      (name_.empty() ? "" : "at " + name_ + ": ") + reason.substr(0, reason.find('\n'));
  if (reason.find("upport") != std::string::npos) throw UnsupportedArchive(message);
  throw DamagedArchive(message);
}

std::optional<format::Entry> ForeignReader::next() {
  while (!ended_) fetch();
  archive_entry* header = nullptr;
  const locale_t usual_locale = uselocale(name_locale_);
  const int result = archive_read_next_header(handle_.get(), &header);
  uselocale(usual_locale);
  check(result == ARCHIVE_WARN ? ARCHIVE_OK : result);
  if (result == ARCHIVE_EOF) return {};

  format::Entry entry = from_libarchive(header);
  name_ = entry.name;
  if (name_.empty()) throw DamagedArchive("a member has no name that can be read");
  // A name that "can't be converted" is handed over as the bytes it is, and that is what we want.
  if (const std::string warning = result == ARCHIVE_WARN ? last_error_of(handle_.get()) : "";
      !warning.empty() && warning.find("converted") == std::string::npos) {
    console_.skipped(name_ + ": some of its metadata is left out: " + warning);
  }
  size_ = entry.size;
  offset_ = data_offset_ = 0;
  data_ = {};
  ended_ = entry.type != format::EntryType::kFile;
  return entry;
}

std::size_t ForeignReader::read(format::Buffer buffer) { return advance(buffer.size(), buffer.data()); }

std::uint64_t ForeignReader::skip(std::uint64_t count) { return advance(count, nullptr); }

void ForeignReader::fetch() {
  const void* block = nullptr;
  std::size_t size = 0;
  la_int64_t offset = 0;
  const int result = archive_read_data_block(handle_.get(), &block, &size, &offset);
  check(result);  // a wrong CRC is a mere warning to libarchive
  ended_ = result == ARCHIVE_EOF;
  data_ = {static_cast<const std::uint8_t*>(block), ended_ ? 0 : size};
  const bool is_tar = (archive_format(handle_.get()) & ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_TAR;
  if (!is_tar) {
    data_offset_ = offset_;  // only a tar has holes
  } else {
    data_offset_ = std::max(offset_, ended_ ? size_ : static_cast<std::uint64_t>(offset));
  }
}

std::uint64_t ForeignReader::advance(std::uint64_t count, std::uint8_t* out) {
  std::uint64_t done = 0;
  while (done < count) {
    const bool in_hole = offset_ < data_offset_;
    if (!in_hole && data_.empty()) {
      if (ended_) break;
      fetch();
      continue;
    }
    const std::uint64_t step =
        std::min<std::uint64_t>(count - done, in_hole ? data_offset_ - offset_ : data_.size());
    if (out != nullptr && in_hole) std::fill_n(out + done, step, 0);
    if (out != nullptr && !in_hole) std::copy_n(data_.begin(), step, out + done);
    if (!in_hole) data_ = data_.subspan(step);
    offset_ += step;
    done += step;
  }
  return done;
}

}  // namespace ssmar::tools
