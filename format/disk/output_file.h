// Where an archive is written.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "format/base/descriptor.h"
#include "format/base/file_io.h"
#include "format/base/temporary_name.h"

namespace ssmar::format {

// A file gets its name in commit(), whole and on the disk; until then an older one stays as it is. A FIFO or
// a device is written straight.
class OutputFile : public Pinned {
 public:
  explicit OutputFile(OnInterruption on_interruption) : on_interruption_(std::move(on_interruption)) {}

  // One of these comes first. An IoError has EEXIST or EISDIR for what stands in the way.
  void create(const std::string& path, IfExists if_exists);
  void write_straight_to(int descriptor, std::string name);

  Sink& sink() { return *sink_; }
  bool is_terminal() const { return is_terminal_; }

  // The new file and the one it replaces, which must not be taken for input.
  const std::vector<FileStatus>& own_files() const { return own_files_; }

  void commit(const std::function<void()>& just_before_naming = {});

 private:
  void start_file(const std::string& path, mode_t mode);
  void take_over_from(const FileStatus& replaced);

  OnInterruption on_interruption_;
  std::string name_;
  IfExists if_exists_ = IfExists::kRefuse;
  std::vector<FileStatus> own_files_;
  Descriptor folder_;
  std::string leaf_;
  std::optional<TemporaryName> temporary_;
  bool unnamed_ = false;
  bool is_terminal_ = false;
  Descriptor file_;
  std::unique_ptr<Sink> sink_;
};

}  // namespace ssmar::format
