// Standard streams as sources and sinks.
#pragma once

#include <cerrno>
#include <istream>
#include <ostream>

#include "format/base/errors.h"
#include "format/base/io.h"

namespace ssmar::format {

class StreamSource final : public Source {
 public:
  explicit StreamSource(std::istream& stream) : stream_(stream), start_(stream.tellg()) {
    if (stream.fail()) throw IoError("cannot read the stream", EIO);
  }

  // Going to the buffer directly keeps the end of the stream from counting as a failure.
  std::size_t read(Buffer buffer) override {
    try {
      const auto got = static_cast<std::size_t>(stream_.rdbuf()->sgetn(
          reinterpret_cast<char*>(buffer.data()), static_cast<std::streamsize>(buffer.size())));
      offset_ += got;
      return got;
    } catch (const std::ios_base::failure&) {
      throw IoError("cannot read the stream", EIO);
    }
  }

  std::optional<std::uint64_t> size() override {
    if (start_ < 0) return std::nullopt;
    const std::streamoff end = stream_.rdbuf()->pubseekoff(0, std::ios::end, std::ios::in);
    if (end < start_) return std::nullopt;
    seek(offset_);
    return end - start_;
  }

  void seek(std::uint64_t offset) override {
    const std::streamoff target = start_ + static_cast<std::streamoff>(offset);
    if (stream_.rdbuf()->pubseekpos(target, std::ios::in) != target)
      throw IoError("cannot seek in the stream", EIO);
    offset_ = offset;
  }

  std::uint64_t skip(std::uint64_t count) override {
    return size() ? skip_by_seeking(offset_, count) : Source::skip(count);
  }

 private:
  std::istream& stream_;
  std::streamoff start_;
  std::uint64_t offset_ = 0;
};

class StreamSink final : public Sink {
 public:
  explicit StreamSink(std::ostream& stream) : stream_(stream) {}

  void write(ByteView bytes) override {
    check(stream_.write(as_text(bytes).data(), static_cast<std::streamsize>(bytes.size())));
  }
  void flush() { check(stream_.flush()); }

 private:
  static void check(const std::ostream& stream) {
    if (!stream) throw IoError("cannot write the stream", EIO);
  }

  std::ostream& stream_;
};

}  // namespace ssmar::format
