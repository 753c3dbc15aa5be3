// A file's content, read some time after its metadata.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "format/base/io.h"
#include "tools/system/descriptor.h"

namespace ssmar::tools {

// The source counts as changed if the file is no longer as `seen`. Opening fails if it is another file by
// now.
std::function<std::unique_ptr<format::Source>()> disk_opener(int base, std::string path,
                                                             const FileStatus& seen);

}  // namespace ssmar::tools
