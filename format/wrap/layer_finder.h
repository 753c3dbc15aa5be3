// Finds the layers in some bytes, one after the other, and opens those that are worth it.
#pragma once

#include "codec/deflate/parser.h"
#include "format/wrap/base64.h"
#include "format/wrap/deflate_headers.h"
#include "format/wrap/unwrapped.h"

namespace ssmar::format {

// Opening a file may make this many bytes for each of its own.
inline constexpr std::size_t kMostExpansion = 128;

struct UnwrapSettings {
  std::size_t segment_bytes = 0;  // of a deflate stream's plain bytes in one layer
  bool is_thorough = false;       // opens PNG, and leaves the pictures in base64 for xz to try
};

// What the finders of one file share, at all depths.
struct Workbench {
  // A deflate stream that may have another segment.
  struct Stream {
    codec::deflate::Parser parser;
    codec::deflate::MatcherSettings likely;
    bool goes_on = false;
  };

  void start_file();
  void earn(std::size_t file_bytes);

  UnwrapSettings settings;
  codec::deflate::Matcher matcher;
  std::array<Stream, kMaxLayerDepth> streams;
  std::size_t credit = 0;  // the bytes that may still be made, whether they are kept or not
  std::size_t room = 0;    // the same, within the outermost layer at hand
};

struct OpenedLayer {
  std::size_t begin = 0;
  std::size_t end = 0;
  Unwrapped contents;
};

class LayerFinder {
 public:
  // At depth 0, `data` goes on from where the last finder of the file had come to.
  LayerFinder(Workbench& bench, ByteView data, unsigned depth, bool more_follows = false);

  // The next one that begins before `limit`.
  std::optional<OpenedLayer> next(std::size_t limit);
  std::size_t position() const { return position_; }  // all before it is dealt with

 private:
  void advance_to(std::size_t position);
  Unwrapped contents_of(ByteView plain);
  std::optional<OpenedLayer> open_next_candidate(std::size_t limit);
  std::optional<OpenedLayer> open_base64(const Base64Run& run);
  std::optional<OpenedLayer> open_stream(const DeflateHeader& header);
  std::optional<OpenedLayer> open_png(std::size_t begin);
  codec::deflate::Parsed parse_segment(std::size_t begin);
  std::optional<OpenedLayer> open_segment(codec::deflate::Parsed parsed, std::size_t begin, RecipeStep layer,
                                          std::size_t trailer_bytes);

  Workbench& bench_;
  Workbench::Stream& stream_;
  ByteView data_;
  unsigned depth_;
  bool more_follows_;
  std::size_t position_ = 0;
  std::size_t last_end_ = 0;  // of a layer
  std::optional<DeflateHeader> header_;
  std::optional<Base64Run> base64_;
};

}  // namespace ssmar::format
