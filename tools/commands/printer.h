// Files -> standard output.
#pragma once

#include <memory>

#include "format/read/reader.h"

namespace ssmar::tools {

// Prints each file as it arrives, so it needs ExtractOptions::one_at_a_time.
class Printer : public format::Consumer {
 public:
  std::unique_ptr<format::FileOutput> open(const format::Entry& entry, bool again) override;
  void create(const format::Entry& entry, bool again) override;
};

bool has_content(const format::Entry& entry);

}  // namespace ssmar::tools
