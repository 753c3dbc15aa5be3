// The trained data that is linked into the library. A released file never changes: add a new one.
#pragma once

#include "codec/bytes.h"
#include "codec/text/vocabulary.h"

namespace ssmar::codec::built_in {

const text::Vocabulary& vocabulary_1();
const text::Vocabulary& letters_1();

ByteView prior_fast_1();
ByteView prior_default_1();
ByteView prior_max_1();
ByteView prior_fast_2();
ByteView prior_default_2();
ByteView prior_fast_letters_1();
ByteView prior_default_letters_1();
ByteView prior_max_letters_1();
ByteView code_pages_1();

}  // namespace ssmar::codec::built_in
