// The archive that a command reads.
#pragma once

#include <string>

#include "format/read/reader.h"
#include "tools/commands/commands.h"
#include "tools/commands/settings.h"
#include "tools/system/input_file.h"

namespace ssmar::tools {

struct OpenedArchive {
  // The options come first, so that wrong usage is found before a missing file.
  OpenedArchive(Invocation& call, const std::string& path) : OpenedArchive(call, path, read_options(call)) {}
  OpenedArchive(Invocation& call, const std::string& path, const format::ReadOptions& options)
      : file(path), reader(named(call).source(), options) {}

  InputFile file;
  format::Reader reader;

 private:
  InputFile& named(Invocation& call) {
    call.archive = file.name();
    return file;
  }
};

}  // namespace ssmar::tools
