// The pass over an archive that decodes chosen members.
#pragma once

#include "format/read/reader.h"
#include "format/read/selection.h"

namespace ssmar::format {

// `selection` is null for a pipe.
Report extract(Source& source, Consumer& consumer, const Selection* selection, const ReadOptions& reading,
               const ExtractOptions& options);

}  // namespace ssmar::format
