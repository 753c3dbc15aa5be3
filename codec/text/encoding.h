// Text as it was saved <-> UTF-8, which the vocabulary and the priors know. Exact for any bytes at all.
#pragma once

#include <cstddef>

#include "codec/bytes.h"
#include "codec/content.h"

namespace ssmar::codec::text {

// No byte becomes more bytes of UTF-8 than this.
inline constexpr std::size_t kMaxUtf8Growth = 3;

// `encoding` is a kind of text other than Content::kText.
Bytes to_utf8(ByteView saved, Content encoding);

// Stops at the first thing that to_utf8 cannot have written, such as a character cut short.
Bytes from_utf8(ByteView utf8, Content encoding);

}  // namespace ssmar::codec::text
