// The header that zlib would write for a dynamic block. It is part of the format: see "Tables" in
// spec/deflate.md.
#pragma once

#include "codec/deflate/segment.h"

namespace ssmar::codec::deflate {

// `plain` starts at the first token.
Tables predict_tables(const std::vector<Token>& tokens, ByteView plain);

// The run that starts at `at`, in the lengths of both codes one after the other.
LengthRun predict_run(const Tables& tables, std::size_t at);

CodeLengths predict_run_code(const std::vector<LengthRun>& runs);

}  // namespace ssmar::codec::deflate
