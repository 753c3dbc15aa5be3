// A segment of a deflate stream <-> its plain bytes and the corrections that rebuild it exactly. Parser finds
// the segments. See spec/deflate.md.
#pragma once

#include "codec/deflate/matcher.h"

namespace ssmar::codec::deflate {

// Finds the matcher's settings that leave the least to correct. `likely` is tried first and is set to those
// chosen; its window stays. The segment must have a block, and is left as it is.
Bytes corrections_of(Segment& segment, MatcherSettings& likely, Matcher& matcher);

// Appends the segment's bytes. Throws DamagedArchive.
void rebuild(ByteView corrections, Bytes plain, Matcher& matcher, Bytes& out);

}  // namespace ssmar::codec::deflate
