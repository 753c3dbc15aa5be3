#include "format/wrap/rewrap.h"

#include "codec/deflate/deflate.h"
#include "format/base/errors.h"
#include "format/layout/extent.h"
#include "format/wrap/base64.h"
#include "format/wrap/png_chunks.h"
#include "format/wrap/trailers.h"

namespace ssmar::format {
namespace {

class RecipeReader {
 public:
  RecipeReader(ByteView recipe, ByteView leaves, std::uint64_t most_work, codec::deflate::Matcher& matcher)
      : recipe_(recipe), leaves_(leaves), work_left_(most_work), matcher_(matcher) {}

  Bytes read_all() {
    Bytes out;
    while (!recipe_.rest().empty()) read_step(next_step(), 0, out);
    require(leaves_.rest().empty(), "a wrapper has leaves of no step");
    return out;
  }

 private:
  RecipeStep next_step() {
    const auto step = recipe_.fixed<std::uint8_t>();
    if (step > static_cast<std::uint8_t>(RecipeStep::kPngChunks)) refuse_unknown("recipe step", step);
    return static_cast<RecipeStep>(step);
  }

  void spend(std::uint64_t bytes) {
    require(bytes > 0, "a step of a recipe makes nothing");
    require(bytes <= work_left_, "a wrapper takes too much work for its size");
    work_left_ -= bytes;
  }

  Bytes read_content(unsigned depth) {
    require(depth < kMaxLayerDepth, "a wrapper's layers lie too deep");
    Bytes content;
    for (RecipeStep step = next_step(); step != RecipeStep::kEnd; step = next_step())
      read_step(step, depth + 1, content);
    return content;
  }

  void read_step(RecipeStep step, unsigned depth, Bytes& out) {
    require(step != RecipeStep::kEnd, "a recipe ends a layer that it never began");
    if (step == RecipeStep::kLeaf || step == RecipeStep::kInline) {
      const std::uint64_t length = recipe_.varint();
      spend(length);
      append(out, (step == RecipeStep::kLeaf ? leaves_ : recipe_).take(length));
    } else if (step == RecipeStep::kBase64) {
      const Base64Layout layout = Base64Layout::read(recipe_);
      const Bytes plain = read_content(depth);
      spend(layout.encoded_size(plain.size()));
      layout.encode(plain, out);
    } else if (step == RecipeStep::kPngChunks) {
      const std::uint64_t chunk_size = recipe_.varint();
      require(chunk_size > 0 && chunk_size <= kMaxWrapperBytes, "its PNG chunks have an impossible size");
      const Bytes joined = read_content(depth);
      spend(size_in_png_chunks(joined.size(), chunk_size));
      write_png_chunks(joined, chunk_size, out);
    } else {
      read_deflate(step, depth, out);
    }
  }

  void read_deflate(RecipeStep step, unsigned depth, Bytes& out) {
    const ByteView corrections = recipe_.take(recipe_.varint());
    Bytes plain = read_content(depth);
    const Bytes trailer = trailer_of(step, plain);
    const std::size_t before = out.size();
    codec::deflate::rebuild(corrections, std::move(plain), matcher_, out);
    append(out, trailer);
    spend(out.size() - before);
  }

  ByteReader recipe_;
  ByteReader leaves_;
  std::uint64_t work_left_;
  codec::deflate::Matcher& matcher_;
};

}  // namespace

Bytes rewrap(ByteView recipe, ByteView leaves, std::size_t length, codec::deflate::Matcher& matcher) {
  Bytes wrapped = RecipeReader(recipe, leaves, most_inside(length), matcher).read_all();
  require(wrapped.size() == length, "a wrapper does not come to its declared size");
  return wrapped;
}

Bytes rewrap(ByteView inside_of_wrapper, std::size_t length, codec::deflate::Matcher& matcher) {
  ByteReader in(inside_of_wrapper);
  const ByteView recipe = in.take(in.varint());
  return rewrap(recipe, in.rest(), length, matcher);
}

}  // namespace ssmar::format
