// One file, link, device or folder that libarchive creates and gives its metadata.
#pragma once

#include <optional>
#include <string>

#include "format/layout/entry.h"
#include "tools/disk/accounts.h"
#include "tools/disk/libarchive.h"

namespace ssmar::tools {

// Changes the current folder, and for a moment the umask: keep it on one thread.
class DiskObject {
 public:
  // Creates `leaf` in `folder`, which must stay open. A folder that is there already is taken as it is.
  DiskObject(int folder, const std::string& leaf, format::Entry entry, Accounts& accounts);

  // Sets owner, mode, attributes, time and ACLs. Returns what could not be set; a full disk throws.
  std::optional<std::string> finish();

 private:
  int folder_;
  LibarchiveHandle disk_;
};

// Whether the next member would fare no better, so that unpacking should stop.
bool ends_all_writing(int error_code);

}  // namespace ssmar::tools
