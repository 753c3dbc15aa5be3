#include "format/disk/output_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

#include "format/base/names.h"
#include "format/disk/acl.h"
#include "format/disk/node.h"

namespace ssmar::format {
namespace {

constexpr mode_t kNewFileMode = 0666;

std::string without_links(const std::string& path) {
  const std::unique_ptr<char, decltype(&std::free)> resolved(realpath(path.c_str(), nullptr), &std::free);
  if (!resolved) throw failure("create", path);
  return resolved.get();
}

}  // namespace

void OutputFile::create(const std::string& path, IfExists if_exists) {
  name_ = path;
  if_exists_ = if_exists;
  FileStatus status{};
  const bool found = stat(path.c_str(), &status) == 0;  // through a link, if it leads anywhere
  const bool exists = found || lstat(path.c_str(), &status) == 0;
  if (!exists && errno != ENOENT) throw failure("create", path);
  if (S_ISDIR(status.st_mode) || path.ends_with('/')) throw failure("create", path, EISDIR);
  const bool is_stream = S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode);
  if (exists && !is_stream && if_exists == IfExists::kRefuse) throw failure("create", path, EEXIST);

  if (!found) {
    start_file(path, kNewFileMode);
  } else if (S_ISREG(status.st_mode)) {
    start_file(without_links(path), S_IRUSR | S_IWUSR);
    take_over_from(status);
  } else {
    file_ = open_path(AT_FDCWD, path, O_WRONLY);
    write_straight_to(file_.get(), path);
  }
}

void OutputFile::write_straight_to(int descriptor, std::string name) {
  name_ = std::move(name);
  is_terminal_ = isatty(descriptor) != 0;
  const FileStatus status = status_of(descriptor, name_);
  if (S_ISREG(status.st_mode)) own_files_.push_back(status);
  sink_ = std::make_unique<FileSink>(descriptor, name_, on_interruption_);
}

void OutputFile::start_file(const std::string& path, mode_t mode) {
  leaf_ = leaf_of(path);
  folder_ = try_open(AT_FDCWD, path.substr(0, path.size() - leaf_.size()) + ".", O_PATH | O_DIRECTORY);
  checked(folder_.get(), "create", name_);
  temporary_.emplace([this] { return folder_.get(); });

  // A file without a name vanishes even after kill -9. Not every file system has them.
  file_ = try_open(folder_.get(), ".", O_TMPFILE | O_RDWR, mode);
  unnamed_ = file_.is_open() && access(path_through_proc(file_.get()).c_str(), F_OK) == 0;
  if (!unnamed_) file_ = try_open(folder_.get(), temporary_->get(), O_CREAT | O_EXCL | O_RDWR, mode);
  checked(file_.get(), "create", name_);
  own_files_.push_back(status_of(file_.get(), name_));
  sink_ = std::make_unique<FileStorage>(file_.get(), name_);
}

// A private archive stays private. If its group cannot be kept, that group's rights go to no other.
void OutputFile::take_over_from(const FileStatus& replaced) {
  own_files_.push_back(replaced);
  const Node file(file_.get());
  const bool keeps_group = file.set_owner(static_cast<uid_t>(-1), replaced.st_gid) ||
                           status_of(file_.get(), name_).st_gid == replaced.st_gid;
  const std::optional<std::string> acl =
      Node(folder_.get(), leaf_, name_, Node::Links::kFollow).attribute(kAccessAclAttribute);
  if (!acl && errno != ENODATA && !is_unsupported(errno)) throw failure("read the ACL of", name_);
  // Without an ACL of its own, it must not take on the folder's default one.
  if (!(acl ? file.set_attribute(kAccessAclAttribute, *acl) : file.remove_attribute(kAccessAclAttribute))) {
    throw failure("keep the ACL of", name_);
  }
  const mode_t mode = replaced.st_mode & (keeps_group ? 0777 : 0707);
  if (!file.set_mode(mode)) {
    const int reason = errno;  // FAT has one mode for all files, and refuses any other
    if ((status_of(file_.get(), name_).st_mode & 0777) != mode)
      throw failure("keep the mode of", name_, reason);
  }
  // Only root can give a file away; anyone else becomes its owner.
  if (!file.set_owner(replaced.st_uid, static_cast<gid_t>(-1)) && errno == EIO)
    throw failure("keep the owner of", name_);
}

void OutputFile::commit(const std::function<void()>& just_before_naming) {
  if (!file_.is_open()) return;
  sync_to_disk(file_.get(), name_);
  on_interruption_();
  if (temporary_ && unnamed_) {
    checked(linkat(AT_FDCWD, path_through_proc(file_.get()).c_str(), folder_.get(), temporary_->get().c_str(),
                   AT_SYMLINK_FOLLOW),
            "create", name_);
  }
  file_.close(name_);
  if (!temporary_) return;
  if (just_before_naming) just_before_naming();
  temporary_->rename_to(leaf_, if_exists_, name_);
  const Descriptor folder = try_open(folder_.get(), ".", O_RDONLY);
  if (folder.is_open()) sync_to_disk(folder.get(), name_);
}

}  // namespace ssmar::format
