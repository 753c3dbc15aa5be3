#include "format/wrap/unwrapped.h"

namespace ssmar::format {
namespace {

// A stream's header and trailer are most like those of other streams, so they stay in the recipe.
constexpr std::size_t kAlwaysInlineBytes = 12;
constexpr std::size_t kMostInlineBytes = 1024;

}  // namespace

void Unwrapped::add_leaf(ByteView bytes) {
  if (!bytes.empty()) add_leaf(bytes, codec::classify(bytes));
}

void Unwrapped::add_leaf(ByteView bytes, codec::Content kind) {
  recipe.push_back(static_cast<std::uint8_t>(RecipeStep::kLeaf));
  append_varint(recipe, bytes.size());
  append(leaf_bytes, bytes);
  leaves.push_back({bytes.size(), kind});
  work += bytes.size();
}

void Unwrapped::add_gap(ByteView bytes) {
  if (bytes.empty()) return;
  const bool is_header =
      bytes.size() <= kAlwaysInlineBytes ||
      (bytes.size() <= kMostInlineBytes && as_text(bytes).find('\0') != std::string_view::npos);
  if (!is_header) {
    add_leaf(bytes);
    return;
  }
  recipe.push_back(static_cast<std::uint8_t>(RecipeStep::kInline));
  append_varint(recipe, bytes.size());
  append(recipe, bytes);
  work += bytes.size();
}

void Unwrapped::add(Unwrapped next) {
  append(recipe, next.recipe);
  if (leaf_bytes.empty()) {
    leaf_bytes = std::move(next.leaf_bytes);
  } else {
    append(leaf_bytes, next.leaf_bytes);
  }
  leaves.insert(leaves.end(), next.leaves.begin(), next.leaves.end());
  layers += next.layers;
  work += next.work;
}

void Unwrapped::enclose(RecipeStep layer, ByteView fields, std::size_t size) {
  Bytes enclosed{static_cast<std::uint8_t>(layer)};
  append(enclosed, fields);
  append(enclosed, recipe);
  enclosed.push_back(static_cast<std::uint8_t>(RecipeStep::kEnd));
  recipe = std::move(enclosed);
  ++layers;
  work += size;
}

bool Unwrapped::is_mostly_text() const {
  std::size_t text = 0;
  for (const Leaf& leaf : leaves) text += codec::is_text(leaf.kind) ? leaf.size : 0;
  return text * 2 > leaf_bytes.size();
}

Bytes Unwrapped::head() const {
  Bytes head;
  append_varint(head, recipe.size());
  append(head, recipe);
  return head;
}

}  // namespace ssmar::format
