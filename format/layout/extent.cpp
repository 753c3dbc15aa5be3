#include "format/layout/extent.h"

namespace ssmar::format {

void append_joining(std::vector<Extent>& extents, Extent extent, std::size_t first) {
  while (extents.size() > first && extents.back().block == extent.block) {
    const Extent last = extents.back();
    if (last.offset == extent.offset && last.length == extent.length &&
        extent.times <= std::numeric_limits<std::uint32_t>::max() - last.times) {
      extent.times += last.times;
    } else if (last.times == 1 && extent.times == 1 && last.end() == extent.offset) {
      extent = {last.block, last.offset, last.length + extent.length};
    } else {
      break;
    }
    extents.pop_back();
  }
  extents.push_back(extent);
}

}  // namespace ssmar::format
