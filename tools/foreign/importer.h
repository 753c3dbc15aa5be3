// A tar, zip or 7z -> an ssmar archive.
#pragma once

#include "format/write/writer.h"
#include "tools/system/console.h"

namespace ssmar::tools {

void import_archive(format::Source& input, format::Writer& writer, const format::Limits& limits,
                    Console& console);

}  // namespace ssmar::tools
