// Makes appends to one archive wait for each other, also while there is no archive yet.
#pragma once

#include <optional>
#include <string>

#include "format/base/io.h"
#include "tools/basics.h"
#include "tools/system/console.h"

namespace ssmar::tools {

class AppendLock final : public format::Pinned {
 public:
  AppendLock(std::string path, Console& console);
  ~AppendLock() override;

  const Descriptor& archive() const { return archive_; }  // not open if there is no such file yet
  const std::optional<FileStatus>& file() const {
    return file_;
  }  // the archive, or what is locked in its place

  // Not every file system has locks. There an append must go to a copy, and check before that takes the name.
  bool is_held() const { return held_; }
  void check_nobody_came_between() const;

  void release();

 private:
  bool lock_archive();
  bool lock_stand_in();
  bool lock(const Descriptor& file, const std::string& path);

  std::string path_;
  std::string stand_in_path_;
  Console& console_;
  Descriptor archive_;
  Descriptor stand_in_;
  std::optional<FileStatus> file_;
  bool held_ = false;
};

}  // namespace ssmar::tools
