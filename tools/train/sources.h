// The training text, as tools/train/gather leaves it: DIR/<kind>/<source>.txt.
#pragma once

#include <string>
#include <vector>

#include "codec/bytes.h"
#include "codec/mix/model.h"

namespace ssmar::train {

struct Source {
  std::string kind;
  std::string name;
  Bytes text;
};

// In the order of their names.
std::vector<Source> read_sources(const std::string& directory);
std::vector<Source> sources_for(codec::mix::Unit unit, const std::string& directory);

codec::Tokens tokens_of(ByteView text, const codec::text::Vocabulary& vocabulary, codec::mix::Unit unit);

Bytes read_file(const std::string& path);
void write_file(const std::string& path, ByteView bytes);

}  // namespace ssmar::train
