#include "format/disk/node.h"

#include <fcntl.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>

namespace ssmar::format {
namespace {

// Neither the size of a link under /sys nor that of a list a moment ago can be trusted, so the buffer grows
// until the answer fits.
template <class Call>
std::optional<std::string> read_whole_answer(Call call) {
  constexpr std::size_t kLargestAnswer = std::size_t{16} << 20;
  for (std::string answer(256, '\0'); answer.size() <= kLargestAnswer; answer.resize(answer.size() * 16)) {
    const ssize_t length = call(answer.data(), answer.size());
    if (length < 0 && errno != ERANGE) return std::nullopt;
    if (length >= 0 && static_cast<std::size_t>(length) < answer.size()) return answer.substr(0, length);
  }
  errno = E2BIG;
  return std::nullopt;
}

}  // namespace

mode_t file_type_bits(EntryType type) {
  constexpr std::array<mode_t, 7> kBits = {S_IFREG, S_IFDIR, S_IFLNK, S_IFREG, S_IFIFO, S_IFCHR, S_IFBLK};
  return kBits.at(static_cast<std::size_t>(type));
}

EntryType entry_type_of(mode_t mode) {
  for (const EntryType type : {EntryType::kDirectory, EntryType::kSymbolicLink, EntryType::kFifo,
                               EntryType::kCharacterDevice, EntryType::kBlockDevice}) {
    if ((mode & S_IFMT) == file_type_bits(type)) return type;
  }
  return EntryType::kFile;
}

Timestamp modification_time(const FileStatus& status) {
  return {status.st_mtim.tv_sec, static_cast<std::uint32_t>(status.st_mtim.tv_nsec)};
}

Node::Node(int folder, std::string leaf, std::string_view path, Links links)
    : descriptor_(folder), leaf_(std::move(leaf)), links_(links) {
  static const bool has_proc = access("/proc/self/fd", X_OK) == 0;
  path_ = has_proc ? path_through_proc(folder) + '/' + leaf_ : std::string(path);
}

std::optional<std::string> Node::attribute_names() const {
  return read_whole_answer([&](char* buffer, std::size_t size) {
    if (is_open()) return flistxattr(descriptor_, buffer, size);
    return (links_ == Links::kFollow ? listxattr : llistxattr)(path_.c_str(), buffer, size);
  });
}

std::optional<std::string> Node::attribute(const std::string& name) const {
  return read_whole_answer([&](char* buffer, std::size_t size) {
    if (is_open()) return fgetxattr(descriptor_, name.c_str(), buffer, size);
    return (links_ == Links::kFollow ? getxattr : lgetxattr)(path_.c_str(), name.c_str(), buffer, size);
  });
}

std::optional<std::string> Node::link_target() const {
  return read_whole_answer(
      [&](char* buffer, std::size_t size) { return readlinkat(descriptor_, leaf_.c_str(), buffer, size); });
}

bool Node::set_attribute(const std::string& name, std::string_view value) const {
  if (name.find('\0') != std::string::npos) {
    errno = EINVAL;
    return false;
  }
  return (is_open() ? fsetxattr(descriptor_, name.c_str(), value.data(), value.size(), 0)
                    : lsetxattr(path_.c_str(), name.c_str(), value.data(), value.size(), 0)) == 0;
}

bool Node::remove_attribute(const std::string& name) const {
  return (is_open() ? fremovexattr(descriptor_, name.c_str()) : lremovexattr(path_.c_str(), name.c_str())) ==
             0 ||
         errno == ENODATA || is_unsupported(errno);
}

bool Node::set_owner(uid_t user, gid_t group) const {
  return (is_open() ? fchown(descriptor_, user, group)
                    : fchownat(descriptor_, leaf_.c_str(), user, group, AT_SYMLINK_NOFOLLOW)) == 0;
}

bool Node::set_mode(mode_t mode) const {
  if (is_open()) return fchmod(descriptor_, mode) == 0;
  if (fchmodat(descriptor_, leaf_.c_str(), mode, AT_SYMLINK_NOFOLLOW) == 0) return true;
  // That needs /proc, and answers the same for a link.
  return is_unsupported(errno) && !link_target() && fchmodat(descriptor_, leaf_.c_str(), mode, 0) == 0;
}

bool Node::set_time(Timestamp modified) const {
  const std::array<timespec, 2> times = {{{0, UTIME_OMIT}, {modified.seconds, modified.nanoseconds}}};
  return (is_open() ? futimens(descriptor_, times.data())
                    : utimensat(descriptor_, leaf_.c_str(), times.data(), AT_SYMLINK_NOFOLLOW)) == 0;
}

}  // namespace ssmar::format
