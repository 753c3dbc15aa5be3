// Another program's archive, or a compressed file -> an ssmar archive.
#pragma once

#include "format/write/writer.h"
#include "tools/system/console.h"
#include "tools/system/input_file.h"

namespace ssmar::tools {

struct ImportOptions {
  format::Limits limits;
  std::uint64_t memory = format::kUnlimited;
  std::optional<std::string> name_encoding;
};

void import_archive(InputFile& file, format::Writer& writer, const ImportOptions& options, Console& console);

}  // namespace ssmar::tools
