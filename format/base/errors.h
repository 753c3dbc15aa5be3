// The container's failures, beside DamagedArchive and UnsupportedArchive of codec/errors.h.
#pragma once

#include <string>
#include <system_error>
#include <utility>

#include "codec/errors.h"

namespace ssmar::format {

// A system call failed. The message is "<action>: <the system's reason>".
class IoError : public Error {
 public:
  IoError(const std::string& action, int code)
      : Error(action + ": " + std::generic_category().message(code)), code_(code) {}

  int code() const { return code_; }  // an errno value

 private:
  int code_;
};

class NotAnArchive : public DamagedArchive {
 public:
  explicit NotAnArchive(std::string other_format = {})
      : DamagedArchive(other_format.empty() ? "not an ssmar archive"
                                            : "not an ssmar archive, but a " + other_format + " file"),
        other_format_(std::move(other_format)) {}

  // "tar", "gzip", "bzip2", "xz", "zstd", "zip", "7z", or empty.
  const std::string& other_format() const { return other_format_; }

 private:
  std::string other_format_;
};

// The message names the limit, the need and the flag that raises the limit.
class LimitExceeded : public Error {
 public:
  using Error::Error;
};

// For a rule that every sound archive keeps.
inline void require(bool holds, const char* otherwise) {
  if (!holds) throw DamagedArchive(otherwise);
}

[[noreturn]] inline void refuse_unknown(const std::string& what, unsigned number) {
  throw UnsupportedArchive(what + " " + std::to_string(number) + " is unknown to this release of ssmar");
}

}  // namespace ssmar::format
