// The archive that a command reads.
#pragma once

#include <string>

#include "format/read/reader.h"
#include "tools/commands/commands.h"
#include "tools/commands/settings.h"
#include "tools/system/input_file.h"

namespace ssmar::tools {

struct OpenedArchive {
  OpenedArchive(Invocation& call, const std::string& path)
      : options(read_options(call)), file(path), reader(named(call).source(), options) {}

  format::ReadOptions options;  // first, so that wrong usage is found before a missing file
  InputFile file;
  format::Reader reader;

 private:
  InputFile& named(Invocation& call) {
    call.archive = file.name();
    return file;
  }
};

}  // namespace ssmar::tools
