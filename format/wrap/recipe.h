// A recipe says how a wrapper's bytes are made from its leaves. See spec/wrappers.md.
#pragma once

#include <cstdint>

namespace ssmar::format {

// The first byte of a step. Those from kDeflate on are layers: the steps of their content follow, up to a
// kEnd.
enum class RecipeStep : std::uint8_t {
  kEnd,
  kLeaf,
  kInline,
  kDeflate,
  kDeflateWithAdler32,
  kDeflateWithCrc32,
  kBase64,
  kPngChunks,
};

inline constexpr unsigned kMaxLayerDepth = 4;

}  // namespace ssmar::format
