// How each golden archive is made, and what is expected of it.
#pragma once

#include "tests/golden/listing.h"

namespace ssmar::golden {

struct Golden {
  std::vector<Bytes> parts;  // one, unless it is an archive in parts
  std::string expected;      // follows from what went in, never from decoding; see README.md
};

using Recipes = std::map<std::string, std::function<Golden()>>;

void add_block_recipes(Recipes& recipes);
void add_container_recipes(Recipes& recipes);
void add_repeat_recipes(Recipes& recipes);
void add_wrapper_recipes(Recipes& recipes);
void add_encryption_recipes(Recipes& recipes);
void add_refused_recipes(Recipes& recipes);

// The listing of inputs, among which those of one identity are hard links.
std::string listing_of(const std::vector<format::Input>& inputs);
Golden holding(const format::Contents& contents, Bytes archive);

// All but the trailer, to be changed and given to format::archive_of.
std::vector<format::Section> batch_sections(ByteView archive);

}  // namespace ssmar::golden
