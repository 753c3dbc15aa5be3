// A hash that stands for its bytes: nobody can find two inputs with the same one, as they can for XXH3.
#pragma once

#include "format/layout/repeat_index.h"

namespace ssmar::format {

Digest digest_of(ByteView bytes);  // BLAKE2b with 128 bits

}  // namespace ssmar::format
