// File descriptors, and system calls that fail by exception.
#pragma once

#include <sys/stat.h>

#include <cerrno>
#include <string>
#include <string_view>
#include <utility>

#include "format/base/errors.h"

namespace ssmar::format {

using FileStatus = struct stat;

// "cannot ACTION SUBJECT: the system's reason"
IoError failure(std::string_view action, std::string_view subject, int code = errno);

// Passes a system call's result on, unless it is negative.
template <class Result>
Result checked(Result result, std::string_view action, std::string_view subject) {
  if (result < 0) throw failure(action, subject);
  return result;
}

class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  int get() const { return number_; }
  bool is_open() const { return number_ >= 0; }

  // For files that were written: a network file system may report a full disk no sooner than this.
  void close(std::string_view subject);

 private:
  int number_ = -1;
};

// openat(2) for a path of any length. Check is_open() and errno.
Descriptor try_open(int folder, std::string_view path, int flags, mode_t mode = 0);
Descriptor open_path(int folder, std::string_view path, int flags);

FileStatus status_of(int descriptor, std::string_view subject);

inline bool same_file(const FileStatus& a, const FileStatus& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

// A path that leads to what the descriptor is open on, wherever /proc is mounted.
std::string path_through_proc(int descriptor);

// Whether an errno value says that the file system or the kernel has no such operation.
bool is_unsupported(int code);

// Does nothing where the file system has no such operation.
void sync_to_disk(int descriptor, std::string_view subject);

}  // namespace ssmar::format
