#include "format/layout/weave.h"

#include <algorithm>

#include "codec/content.h"

namespace ssmar::format {
namespace {

constexpr std::size_t kWindowBytes = 8192;
constexpr std::size_t kLeastShare = 64;  // a smaller part than one in so many is not worth a block

// UTF-16 cannot share a block with other text, so it goes with the rest.
bool is_byte_text(ByteView window) {
  const codec::Content kind = codec::classify(window);
  return codec::is_text(kind) && kind != codec::Content::kUtf16Le && kind != codec::Content::kUtf16Be;
}

bool is_padding(ByteView window) {
  return static_cast<std::size_t>(std::count(window.begin(), window.end(), 0)) * 16 > window.size() * 15;
}

}  // namespace

std::vector<std::uint32_t> find_runs(ByteView plain) {
  std::vector<std::uint32_t> runs;
  std::size_t text_bytes = 0;
  bool in_text = true;
  for (ByteView rest = plain; !rest.empty();) {
    const ByteView window = rest.first(std::min(rest.size(), kWindowBytes));
    rest = rest.subspan(window.size());
    const bool text = is_padding(window) ? in_text : is_byte_text(window);
    if (runs.empty() || text != in_text) runs.push_back(0);
    runs.back() += static_cast<std::uint32_t>(window.size());
    in_text = text;
    if (text) text_bytes += window.size();
  }
  if (std::min(text_bytes, plain.size() - text_bytes) * kLeastShare <= plain.size()) runs.clear();
  return runs;
}

std::array<Bytes, 2> unweave(ByteView plain, const std::vector<std::uint32_t>& runs) {
  std::array<Bytes, 2> strands;
  ByteReader in(plain);
  for (std::size_t i = 0; i < runs.size(); ++i) append(strands.at(i % 2), in.take(runs[i]));
  return strands;
}

Bytes weave(const std::array<Bytes, 2>& strands, const std::vector<std::uint32_t>& runs) {
  std::array<ByteReader, 2> in = {ByteReader(strands[0]), ByteReader(strands[1])};
  Bytes plain;
  plain.reserve(strands[0].size() + strands[1].size());
  for (std::size_t i = 0; i < runs.size(); ++i) append(plain, in.at(i % 2).take(runs[i]));
  return plain;
}

}  // namespace ssmar::format
