#include "tools/system/append_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "format/base/checksum.h"
#include "format/disk/node.h"
#include "tools/system/signals.h"

namespace ssmar::tools {

AppendLock::AppendLock(std::string path, Console& console) : path_(std::move(path)), console_(console) {
  const std::string_view leaf = leaf_of(path_);
  stand_in_path_ =
      path_.substr(0, path_.size() - leaf.size()) + format::hidden_name(format::checksum(as_bytes(leaf)));
  while (true) {
    archive_ = try_open(AT_FDCWD, path_, O_RDWR | O_NONBLOCK);
    if (archive_.is_open() || errno != ENOENT ? lock_archive() : lock_stand_in()) break;
  }
  if (!held_)
    console.notice("the file system of " + path_ + " has no locks, so appends to it must not run at once");
}

// Whoever waits for the stand-in finds it gone, and starts again.
AppendLock::~AppendLock() {
  if (stand_in_.is_open()) unlink(stand_in_path_.c_str());
}

// False if the append that we waited for has put another file under the name, or none.
bool AppendLock::lock(const Descriptor& file, const std::string& path) {
  held_ = flock(file.get(), LOCK_EX | LOCK_NB) == 0;
  if (!held_ && errno == EWOULDBLOCK)
    console_.notice(path_ + " is being appended to; waiting for that to end");
  while (!held_ && (errno == EWOULDBLOCK || errno == EINTR)) {
    throw_if_interrupted();
    held_ = flock(file.get(), LOCK_EX) == 0;
  }
  if (!held_ && errno != ENOLCK && errno != EINVAL && !format::is_unsupported(errno))
    throw failure("lock", path_);
  file_ = status_of(file.get(), path_);
  FileStatus named{};
  return stat(path.c_str(), &named) == 0 && same_file(named, *file_);
}

bool AppendLock::lock_archive() {
  if (!S_ISREG(status_of(checked(archive_.get(), "append to", path_), path_).st_mode)) {
    throw Error("cannot append to " + path_ + ": it is not a regular file");
  }
  return lock(archive_, path_);
}

bool AppendLock::lock_stand_in() {
  Descriptor stand_in = try_open(AT_FDCWD, stand_in_path_, O_RDWR | O_CREAT | O_NOFOLLOW, 0666);
  const int reason = errno;
  if (!stand_in.is_open())
    stand_in = try_open(AT_FDCWD, stand_in_path_, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);  // another user's
  if (!stand_in.is_open()) throw failure("create", path_, reason);
  if (!lock(stand_in, stand_in_path_)) return false;
  if (access(path_.c_str(), F_OK) != 0) {
    stand_in_ = std::move(stand_in);
    return true;
  }
  unlink(stand_in_path_.c_str());  // if it stays, the next first append takes it over
  return false;
}

void AppendLock::check_nobody_came_between() const {
  FileStatus now{};
  const bool exists = stat(path_.c_str(), &now) == 0;
  const FileStatus before = file_.value_or(FileStatus());
  const bool as_it_was = archive_.is_open()
                             ? exists && same_file(now, before) && now.st_size == before.st_size &&
                                   format::modification_time(now) == format::modification_time(before)
                             : !exists;
  if (!as_it_was)
    throw Error(path_ + " was written by another program meanwhile, so nothing was added; run this again");
}

void AppendLock::release() {
  if (archive_.is_open()) archive_.close(path_);
}

}  // namespace ssmar::tools
