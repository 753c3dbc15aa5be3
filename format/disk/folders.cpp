#include "format/disk/folders.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <memory>

#include "format/base/names.h"

namespace ssmar::format {
namespace {

struct FolderCloser {
  void operator()(DIR* stream) const { closedir(stream); }
};

}  // namespace

std::vector<std::string> names_in(int folder, std::string_view subject) {
  const int readable = checked(openat(folder, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC), "read", subject);
  const std::unique_ptr<DIR, FolderCloser> stream(fdopendir(readable));
  if (!stream) {
    const Descriptor unused(readable);
    throw failure("read", subject);
  }
  std::vector<std::string> names;
  while (true) {
    errno = 0;
    const dirent* found = readdir(stream.get());
    if (found == nullptr) break;
    const std::string_view name = static_cast<const char*>(found->d_name);
    if (name != "." && name != "..") names.emplace_back(name);
  }
  if (errno != 0) throw failure("read", subject);
  std::sort(names.begin(), names.end());
  return names;
}

FolderCursor::FolderCursor(Descriptor root) { levels_.push_back({0, 0, std::move(root)}); }

int FolderCursor::open(std::string_view name, const Make& make) {
  while (!lies_within(name, name_)) {
    levels_.pop_back();
    name_.resize(levels_.back().name_length);
  }
  for (const std::string_view leaf : split(name.substr(name_.size()), '/')) descend(std::string(leaf), make);
  return levels_.back().folder.get();
}

void FolderCursor::descend(const std::string& leaf, const Make& make) {
  constexpr int kFlags = O_PATH | O_DIRECTORY | O_NOFOLLOW;
  const int parent = levels_.back().folder.get();
  Descriptor folder = try_open(parent, leaf, kFlags);
  if (!folder.is_open() && errno == ENOENT && make) {
    make(parent, join_names(name_, leaf));
    folder = try_open(parent, leaf, kFlags);
  }
  if (!folder.is_open()) {
    const int reason = errno;
    FileStatus status{};
    const bool is_link =
        fstatat(parent, leaf.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0 && S_ISLNK(status.st_mode);
    throw failure(is_link ? "go through the symbolic link" : "enter", join_names(name_, leaf), reason);
  }

  // A process may have few descriptors. The parent stays open, and the depths that this one's binary digits
  // lead through: a dozen for 4,096 levels, and the way back up still takes few steps for each.
  const std::size_t depth = levels_.back().depth + 1;
  std::erase_if(levels_, [depth](const Level& level) {
    return level.depth > 0 &&
           depth - level.depth >= std::max<std::size_t>(2, level.depth & (0 - level.depth));
  });
  name_.append(name_.empty() ? "" : "/").append(leaf);
  levels_.push_back({depth, name_.size(), std::move(folder)});
}

}  // namespace ssmar::format
