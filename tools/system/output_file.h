// Where an archive is written.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "format/base/io.h"
#include "tools/basics.h"

namespace ssmar::tools {

// A file gets its name in commit(), whole and on the disk; until then an older one stays as it is. "-", a
// FIFO or a device is written straight, and a terminal is refused.
class OutputFile {
 public:
  OutputFile(const std::string& path, IfExists if_exists);

  format::Sink& sink() { return *sink_; }

  // The new file and the one it replaces, which `pack` must not take for input.
  const std::vector<FileStatus>& own_files() const { return own_files_; }

  void commit(const std::function<void()>& just_before_naming = {});

 private:
  void write_straight_to(int descriptor);
  void start_file(const std::string& path, mode_t mode);
  void take_over_from(const FileStatus& replaced);

  std::string name_;
  IfExists if_exists_;
  std::vector<FileStatus> own_files_;
  Descriptor folder_;
  std::string leaf_;
  std::optional<format::TemporaryName> temporary_;
  bool unnamed_ = false;
  Descriptor file_;
  std::unique_ptr<format::Sink> sink_;
};

}  // namespace ssmar::tools
