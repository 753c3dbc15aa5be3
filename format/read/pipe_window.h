// From a pipe, blocks come once. This keeps them for as long as the archive says that repeats may point to
// them.
#pragma once

#include "format/read/assembler.h"

namespace ssmar::format {

class PipeWindow {
 public:
  PipeWindow(ScannedArchive& archive, Assembler& assembler) : archive_(archive), assembler_(assembler) {}

  // Sets the hooks that bring blocks here. `use` is called for each batch, once its blocks are on offer.
  void attach(ScanOptions& options, const std::function<void()>& use);

 private:
  void move_on();

  ScannedArchive& archive_;
  Assembler& assembler_;
  std::uint64_t window_ = kUnlimited;  // until a header says otherwise
  BlockNumber released_ = 0;
};

}  // namespace ssmar::format
