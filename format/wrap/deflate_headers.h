// Finds where deflate streams begin, by the gzip, zip and zlib headers before them.
#pragma once

#include <optional>

#include "codec/deflate/matcher.h"
#include "format/base/io.h"
#include "format/wrap/recipe.h"

namespace ssmar::format {

struct DeflateHeader {
  std::size_t begin = 0;
  std::size_t end = 0;                      // where the stream begins
  RecipeStep layer = RecipeStep::kDeflate;  // by the trailer that it should have
  unsigned window_bits = codec::deflate::MatcherSettings::kMostWindowBits;
};

// The first from `from` on. A zlib header is two bytes, so most of those found are chance.
std::optional<DeflateHeader> find_deflate_header(ByteView data, std::size_t from);

}  // namespace ssmar::format
