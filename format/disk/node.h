// One thing on the disk, and the system calls on its metadata. Each fails as the call does, with errno.
#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <string_view>

#include "format/base/descriptor.h"
#include "format/layout/entry.h"

namespace ssmar::format {

mode_t file_type_bits(EntryType type);
EntryType entry_type_of(mode_t mode);
Timestamp modification_time(const FileStatus& status);

class Node {
 public:
  enum class Links : std::uint8_t { kKeep, kFollow };

  // A file or folder that is open, and not as a mere path.
  explicit Node(int descriptor) : descriptor_(descriptor) {}
  // `leaf` in `folder`. Attributes have no such calls, so they are reached through /proc, or by `path` where
  // that is not mounted. Only reading ever follows a link.
  Node(int folder, std::string leaf, std::string_view path, Links links = Links::kKeep);

  std::optional<std::string> attribute_names() const;  // each ended by a NUL
  std::optional<std::string> attribute(const std::string& name) const;
  std::optional<std::string> link_target() const;

  bool set_attribute(const std::string& name, std::string_view value) const;
  bool remove_attribute(const std::string& name) const;
  bool set_owner(uid_t user, gid_t group) const;
  bool set_mode(mode_t mode) const;
  bool set_time(Timestamp modified) const;

 private:
  bool is_open() const { return path_.empty(); }

  int descriptor_;
  std::string leaf_;
  std::string path_;
  Links links_ = Links::kKeep;
};

}  // namespace ssmar::format
