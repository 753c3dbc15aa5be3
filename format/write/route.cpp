#include "format/write/route.h"

#include <algorithm>

#include "format/base/arithmetic.h"
#include "format/layout/file_header.h"

namespace ssmar::format {
namespace {

using codec::Content;

constexpr std::size_t kKindWindowBytes = 8192;
constexpr std::size_t kLeastJudgedBytes = 512;

// UTF-16 cannot share a block with other text, so it goes with the rest.
bool is_byte_text(Content kind) { return codec::is_text(kind) && Route{kind}.unit() == 1; }

bool is_padding(ByteView window) {
  return static_cast<std::size_t>(std::count(window.begin(), window.end(), 0)) * 16 > window.size() * 15;
}

}  // namespace

Route Route::of(ByteView start, const WriteOptions& options) {
  if (options.settings.codec == codec::Codec::kStore) return {};
  start = start.first(std::min(start.size(), codec::kContentSampleBytes));
  const bool tar = other_format_of(start) == "tar";
  return {codec::classify(start), tar && options.has_text_codec(), tar};
}

Route Route::for_stream(const WriteOptions& options) const {
  return kind > Content::kBinary ? *this : Route{kind, options.has_text_codec(), true};
}

// Only the first piece of an executable looks like one.
Route Route::for_long_file() const {
  return kind > Content::kBinary ? Route{kind} : Route{kind, mixed, true};
}

std::size_t Route::unit() const { return kind == Content::kUtf16Le || kind == Content::kUtf16Be ? 2 : 1; }

void split_by_kind(ByteView bytes, Route route, Content& last,
                   const std::function<void(ByteView, Route)>& take) {
  if (!route.mixed) {
    take(bytes, route);
    return;
  }
  const Content text = is_byte_text(route.kind) ? route.kind : Content::kText;
  while (!bytes.empty()) {
    const ByteView window = bytes.first(std::min(bytes.size(), kKindWindowBytes));
    bytes = bytes.subspan(window.size());
    if (window.size() >= kLeastJudgedBytes && !is_padding(window)) last = codec::classify(window);
    take(window, {is_byte_text(last) ? text : Content::kBinary, false, true});
  }
}

std::size_t piece_size(std::uint64_t size, std::size_t block_size) {
  return divide_up(divide_up(size, divide_up(size, block_size / 2 * 2)), 2) * 2;
}

}  // namespace ssmar::format
