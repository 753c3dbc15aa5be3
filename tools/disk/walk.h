// The disk -> what the writer takes.
#pragma once

#include <vector>

#include "format/write/writer.h"
#include "tools/disk/roots.h"
#include "tools/system/console.h"
#include "tools/text/patterns.h"

namespace ssmar::tools {

struct WalkOptions {
  Exclusions exclusions;
  bool dereference = false;
  std::vector<FileStatus> own_files;  // the archive, which is no input
};

// Reads metadata now, and content when the writer asks: `base` must stay open until then. What cannot be read
// is reported and left out.
std::vector<format::Input> walk(int base, const std::vector<Root>& roots, const WalkOptions& options,
                                Console& console);

// Throws Error if two entries have one name, or one lies in another that is no folder.
void refuse_name_clashes(const std::vector<const format::Entry*>& entries);

}  // namespace ssmar::tools
