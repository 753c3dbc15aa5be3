// Which files share which block. It follows from the inputs alone, so every shard arrives at the same plan.
#pragma once

#include <vector>

#include "format/write/survey.h"

namespace ssmar::format {

// Files that seem identical. Their bytes are compared when they are stored.
struct Group {
  std::vector<SurveyedFile*> files;
  std::uint64_t weight = 0;

  const SurveyedFile& first() const { return *files.front(); }
};

// A batch of whole groups, or some consecutive pieces of one long group.
struct Step {
  std::size_t first_group = 0;
  std::size_t end_group = 0;
  std::size_t piece_size = 0;  // 0 for whole groups
  std::uint64_t offset = 0;    // within the long group
  std::uint64_t bytes = 0;
};

struct Plan {
  std::vector<Group> groups;
  std::vector<Step> steps;  // of this shard alone
  std::uint64_t fingerprint =
      0;  // of all shards' steps; it differs between runs whose parts do not fit together
};

Plan make_plan(std::vector<SurveyedFile>& files, const BatchEncoder& encoder);

}  // namespace ssmar::format
