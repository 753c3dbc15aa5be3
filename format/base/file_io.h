// Sources and sinks on file descriptors. `name` is what their errors call the file.
#pragma once

#include <string>
#include <utility>

#include "format/base/io.h"

namespace ssmar::format {

// Called when a signal interrupts a read or write, before it is tried again; it may throw. Set it once,
// before any I/O, so that Ctrl-C ends a wait on a pipe.
void on_interrupted_call(void (*handler)());

// A regular file can seek, and starts where the descriptor stood. Anything else is read like a pipe.
class FileSource final : public Source {
 public:
  enum class Ownership : std::uint8_t { kBorrowed, kOwned };  // an owned descriptor is closed

  FileSource(int descriptor, std::string name, Ownership ownership = Ownership::kBorrowed);
  ~FileSource() override;

  std::size_t read(Buffer buffer) override;
  std::optional<std::uint64_t> size() override;
  void seek(std::uint64_t offset) override;
  std::uint64_t skip(std::uint64_t count) override;
  bool changed() override;

 private:
  int descriptor_;
  std::string name_;
  Ownership ownership_;
  bool regular_ = false;
  std::pair<std::int64_t, std::int64_t> modified_;  // seconds and nanoseconds
  std::uint64_t start_ = 0;
  std::uint64_t offset_ = 0;
};

// For pipes. Borrows the descriptor, and buffers nothing.
class FileSink final : public Sink {
 public:
  FileSink(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}

  void write(ByteView bytes) override;

 private:
  int descriptor_;
  std::string name_;
};

// Borrows the descriptor of a regular file opened with O_RDWR and without O_APPEND.
class FileStorage final : public Storage {
 public:
  FileStorage(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}

  std::uint64_t size() override;
  std::size_t read_at(std::uint64_t offset, Buffer buffer) override;
  void write_at(std::uint64_t offset, ByteView bytes) override;
  void truncate(std::uint64_t size) override;
  void sync() override;

 private:
  int descriptor_;
  std::string name_;
};

}  // namespace ssmar::format
