#include "tools/system/allocator.h"

#include <malloc.h>

#include "format/base/machine.h"

namespace ssmar::tools {

void tune_allocator(Allocating way) {
#ifdef __GLIBC__
  if (way == Allocating::kFrugally || format::address_space_limit()) {
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 256 << 10);
    mallopt(M_TRIM_THRESHOLD, 1 << 20);
  } else {
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 128 << 20);
  }
#endif
}

}  // namespace ssmar::tools
