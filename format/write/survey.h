// The first look at a writer's inputs: which are hard links, which are stored already, what they hold, and
// which may be identical.
#pragma once

#include <vector>

#include "format/read/catalog.h"
#include "format/write/batch_encoder.h"

namespace ssmar::format {

struct SurveyedFile {
  Member member;
  std::function<std::unique_ptr<Source>()> open;
  Nature nature;
  std::uint64_t size = 0;         // of its data
  std::uint64_t fingerprint = 0;  // of all its data if another file might have the same, else of its start
};

// Brings an entry to the form that is stored. Returns false, after a notice, if it cannot be stored.
bool prepare(Entry& entry, const BatchEncoder& encoder);

// Sorted by name. Leaves out what cannot be read, and what `stored` (which may be null) has unchanged.
std::vector<SurveyedFile> survey(std::vector<Input> inputs, const Catalog* stored, BatchEncoder& encoder);

}  // namespace ssmar::format
