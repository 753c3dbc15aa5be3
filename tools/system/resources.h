// How much of the machine this process may use.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <optional>
#include <string>

namespace ssmar::tools {

struct CgroupLimits {
  std::optional<unsigned> processors;  // the quota, rounded up
  std::optional<std::uint64_t> memory;
};

// The tightest limits of the process's control groups and their ancestors, version 1 or 2. `root` is put
// before every path.
CgroupLimits read_cgroup_limits(const std::string& root = "");

struct MachineShare {
  unsigned processors = 1;
  std::uint64_t memory = 0;
  // Under a limit on address space, these count too.
  std::uint64_t program_memory = 0;
  std::uint64_t thread_memory = 0;
};

// The hardware, narrowed by control groups, the affinity mask and ulimit.
MachineShare available_resources();

mode_t current_umask();

// Keeps freed blocks in the heap: faulting in fresh pages for each one costs more than storing it does. If
// frugal, or under a limit on address space it does the opposite, and gives threads no heaps of their own, of
// 64 MiB each.
enum class Allocating : std::uint8_t { kQuickly, kFrugally };
void tune_allocator(Allocating way = Allocating::kQuickly);

}  // namespace ssmar::tools
