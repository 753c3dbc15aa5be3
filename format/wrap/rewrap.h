// A recipe and its leaves -> the wrapped bytes.
#pragma once

#include "codec/deflate/matcher.h"
#include "format/base/io.h"

namespace ssmar::format {

// Both throw DamagedArchive unless exactly `length` bytes come of it, and UnsupportedArchive for a newer
// step.
Bytes rewrap(ByteView recipe, ByteView leaves, std::size_t length, codec::deflate::Matcher& matcher);
Bytes rewrap(ByteView inside_of_wrapper, std::size_t length, codec::deflate::Matcher& matcher);

}  // namespace ssmar::format
