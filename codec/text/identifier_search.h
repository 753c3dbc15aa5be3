// Finds the identifiers that are random and come only once. Others are the model's, which can foresee them.
#pragma once

#include "codec/text/identifiers.h"

namespace ssmar::codec::text {

struct TextWithPlaceholders {
  Bytes text;
  Identifiers identifiers;
};

// Nothing if there are none.
std::optional<TextWithPlaceholders> take_identifiers(ByteView text);

}  // namespace ssmar::codec::text
