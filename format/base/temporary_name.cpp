#include "format/base/temporary_name.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdio>

#include "format/base/descriptor.h"
#include "format/base/wording.h"

namespace ssmar::format {

std::string hidden_name(std::uint64_t number) { return ".ssmar-" + hex_digits(number); }

TemporaryName::TemporaryName(std::function<int()> folder) : folder_(std::move(folder)) {
  std::uint64_t number = 0;
  checked(getentropy(&number, sizeof number), "make", "a temporary name");
  name_ = hidden_name(number);
}

TemporaryName::~TemporaryName() {
  try {
    if (!moved_) unlinkat(folder_(), name_.c_str(), 0);  // it may never have been made, or be gone already
  } catch (const std::exception&) {                      // so may its folder
  }
}

void TemporaryName::rename_to(const std::string& leaf, IfExists if_exists, std::string_view subject) {
  const int folder = folder_();
  if (if_exists == IfExists::kRefuse) {
    moved_ = renameat2(folder, name_.c_str(), folder, leaf.c_str(), RENAME_NOREPLACE) == 0;
    if (moved_) return;
    if (!is_unsupported(errno) && errno != EINVAL) throw failure("create", subject);
    // NFS lacks that flag, but a link refuses to replace as well. Where links are lacking too, look first.
    if (linkat(folder, name_.c_str(), folder, leaf.c_str(), 0) == 0) return;
    FileStatus status{};
    if (fstatat(folder, leaf.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0)
      throw failure("create", subject, EEXIST);
  }
  // `moved_` stays false: between two links to one file, rename succeeds and leaves both.
  checked(renameat(folder, name_.c_str(), folder, leaf.c_str()), "create", subject);
}

}  // namespace ssmar::format
