// The archive that `pack` writes: a new one, or one that grows.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/base/file_io.h"
#include "format/write/writer.h"
#include "tools/commands/commands.h"
#include "tools/system/append_lock.h"
#include "tools/system/output_file.h"

namespace ssmar::tools {

// Until finish() has returned, readers find what was there before.
class PackTarget {
 public:
  PackTarget(Invocation& call, const std::string& path, bool appending, format::WriteOptions options);

  format::Writer& writer() { return *writer_; }
  std::vector<FileStatus> own_files() const;

  format::WriteSummary finish();

 private:
  std::optional<AppendLock> lock_;
  std::optional<format::FileStorage> storage_;
  std::optional<format::StorageSource> old_content_;
  std::optional<OutputFile> output_;
  std::optional<format::Writer> writer_;
};

}  // namespace ssmar::tools
