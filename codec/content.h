// What a run of bytes is, judged by the bytes alone.
#pragma once

#include <cstddef>
#include <cstdint>

#include "codec/bytes.h"

namespace ssmar::codec {

// Members of one kind share blocks. The kind steers the encoder only: a wrong one costs size, never data.
enum class Content : std::uint8_t {
  kText,  // UTF-8 or ASCII, and text in a code page that has no kind of its own
  kUtf16Le,
  kUtf16Be,
  kWindows1251,
  kWindows1252,
  kGbk,
  kTextWithBinary,  // much text between binary fields, as in a database
  kBinary,
  kX86Executable,
  kArm64Executable,
};

inline constexpr std::size_t kContentKinds = 10;

// How much of a member's start is enough to judge it by.
inline constexpr std::size_t kContentSampleBytes = std::size_t{64} << 10;

constexpr bool is_text(Content content) { return content < Content::kTextWithBinary; }

// Looks at no more than a few times kContentSampleBytes, spread over `bytes`. Runs of NUL, such as a tar's
// padding, do not count against text.
Content classify(ByteView bytes);

}  // namespace ssmar::codec
