// Where an archive is read from.
#pragma once

#include <string>

#include "format/base/file_io.h"
#include "tools/basics.h"

namespace ssmar::tools {

// "-" is standard input. A terminal and a folder are refused.
class InputFile {
 public:
  explicit InputFile(const std::string& path);

  const std::string& name() const { return name_; }
  std::string leaf() const;  // of its path, or "stdin"
  const FileStatus& status() const { return status_; }
  format::Source& source() { return source_; }
  bool can_seek() { return source_.size().has_value(); }

 private:
  std::string name_;
  Descriptor file_;
  FileStatus status_;
  format::FileSource source_;
};

}  // namespace ssmar::tools
