// An ssmar archive -> a tar or a zip.
#pragma once

#include <string>

#include "format/read/reader.h"
#include "tools/system/console.h"

namespace ssmar::tools {

// `format_name` is zip, tar, tar.gz, tar.xz or tar.zst, and the reader's source can seek. If the report is
// not sound, the output has no end and must be thrown away.
format::Report export_archive(format::Reader& reader, format::Sink& output, const std::string& format_name,
                              Console& console);

}  // namespace ssmar::tools
