// Finds the files, and takes each through each contender and back.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "tools/bench/results.h"

namespace ssmar::bench {

// The regular files at or under the paths, in name order, less those whose base name matches a pattern.
std::vector<Sample> find_samples(const std::vector<std::string>& paths,
                                 const std::vector<std::string>& excluded);

// Each path as a whole. Its bytes are those of its regular files.
std::vector<Sample> folder_samples(const std::vector<std::string>& paths);

// The contenders take turns on each file, so that a change in the machine's speed falls on all alike. Of
// several rounds the shortest time counts. Throws Error if a file does not come back exactly.
Results measure(const std::vector<Sample>& samples, const std::vector<Contender>& contenders, unsigned rounds,
                const std::function<void(const std::string&)>& on_step);

// `name` in the folder of the running program.
std::string beside_this_program(const std::string& name);

// A path that still holds in another working folder. A bare name stays as it is, to be looked for on PATH.
std::string anchored(const std::string& program);

}  // namespace ssmar::bench
