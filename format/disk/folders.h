// Folders, reached by descriptor: so paths may be of any length, and links can be refused on the way.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "format/base/descriptor.h"

namespace ssmar::format {

// Sorted, without "." and "..".
std::vector<std::string> names_in(int folder, std::string_view subject);

// Opens folders below a root, and never through a symbolic link.
class FolderCursor {
 public:
  using Make = std::function<void(int parent, const std::string& name)>;

  explicit FolderCursor(Descriptor root);

  // `name` has no "." or ".." part. `make` is called for each folder that is missing. The descriptor is good
  // until the next call.
  int open(std::string_view name, const Make& make = {});

 private:
  struct Level {
    std::size_t depth;
    std::size_t name_length;
    Descriptor folder;
  };

  void descend(const std::string& leaf, const Make& make);

  std::string name_;
  std::vector<Level> levels_;  // the root, some folders on the way to `name_`, and `name_`
};

}  // namespace ssmar::format
