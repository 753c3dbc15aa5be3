// Files -> standard output.
#pragma once

#include <memory>

#include "format/read/reader.h"

namespace ssmar::tools {

// Prints each file as it arrives, so it needs them one at a time.
class Printer : public format::Consumer {
 public:
  std::unique_ptr<format::FileOutput> open(const format::Entry& entry, bool again) override;
  void create(const format::Entry& entry, bool again) override;
  void remove(const std::string& name) override;
};

}  // namespace ssmar::tools
