// An entry's metadata <-> a node of the disk. libarchive's own code for this changes the current folder and
// the umask, which a library may not, and passes over some failures.
#pragma once

#include <string>
#include <vector>

#include "format/disk/accounts.h"
#include "format/disk/node.h"

namespace ssmar::format {

// What could not be read or set, each as "the attribute user.x (No space left on device)".
using Losses = std::vector<std::string>;
std::string describe(const Losses& losses);

// All but the name, the holes and the link's target.
Entry entry_of(const Node& node, const FileStatus& status, Accounts& accounts, Losses& losses);
std::vector<Hole> holes_of(int file, std::uint64_t size);

struct MetadataPolicy {
  bool same_owner = true;        // as far as the process may give files away
  bool same_permissions = true;  // otherwise `mode_mask` applies, and neither ACLs nor special bits are set
  mode_t mode_mask = 022;
};

class MetadataSetter {
 public:
  explicit MetadataSetter(const MetadataPolicy& policy);

  // Sets all that it can. A failure that says the disk itself is at fault throws IoError.
  Losses apply(const Entry& entry, const Node& node);

 private:
  void set_acls(const Entry& entry, const Node& node, mode_t& mode, Losses& losses);
  mode_t set_owner(const Entry& entry, const Node& node, Losses& losses);

  MetadataPolicy policy_;
  bool is_root_;
  Accounts accounts_;
};

}  // namespace ssmar::format
