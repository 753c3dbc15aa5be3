// The checksums that follow wrapped bytes. They are computed again, not stored.
#pragma once

#include "format/base/io.h"
#include "format/wrap/recipe.h"

namespace ssmar::format {

std::uint32_t crc32_of(ByteView bytes);
void append_big_endian(Bytes& out, std::uint32_t value);

// What a deflate layer of this kind writes after its stream.
Bytes trailer_of(RecipeStep layer, ByteView plain);

}  // namespace ssmar::format
