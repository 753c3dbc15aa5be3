#pragma once

#include "format/disk/output_file.h"
#include "tools/basics.h"

namespace ssmar::tools {

// Where a command writes an archive. "-" is standard output, and a terminal is refused.
class OutputFile final : public format::OutputFile {
 public:
  OutputFile(const std::string& path, IfExists if_exists);
};

}  // namespace ssmar::tools
