#include "tools/system/output_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <boost/filesystem/operations.hpp>

#include "format/base/file_io.h"
#include "tools/status.h"
#include "tools/system/signals.h"

namespace ssmar::tools {
namespace {

namespace fs = boost::filesystem;

constexpr mode_t kNewFileMode = 0666;

std::string path_through_proc(const Descriptor& file) {
  return "/proc/self/fd/" + std::to_string(file.get());
}

}  // namespace

OutputFile::OutputFile(const std::string& path, IfExists if_exists)
    : name_(path == "-" ? "standard output" : path), if_exists_(if_exists) {
  if (path == "-") {
    write_straight_to(STDOUT_FILENO);
    return;
  }

  FileStatus status{};
  const bool found = stat(path.c_str(), &status) == 0;  // through a link, if it leads anywhere
  const bool exists = found || lstat(path.c_str(), &status) == 0;
  if (!exists && errno != ENOENT) throw failure("create", path);
  if (S_ISDIR(status.st_mode) || path.ends_with('/')) {
    throw Error(path + " is a folder; the last name must be that of the archive to write");
  }
  const bool is_stream = S_ISFIFO(status.st_mode) || S_ISCHR(status.st_mode);
  if (exists && !is_stream && if_exists == IfExists::kRefuse) {
    throw Error(path + " already exists; give the archive another name, or replace it with --force");
  }

  if (!found) {
    start_file(path);
  } else if (S_ISREG(status.st_mode)) {
    start_file(fs::canonical(path).native());
    take_over_from(status);
  } else {
    file_ = open_path(AT_FDCWD, path, O_WRONLY);
    write_straight_to(file_.get());
  }
}

void OutputFile::write_straight_to(int descriptor) {
  if (isatty(descriptor) != 0) {
    throw UsageError("an archive is not written to a terminal; name a file, or redirect the output");
  }
  const FileStatus status = status_of(descriptor, name_);
  if (S_ISREG(status.st_mode)) own_files_.push_back(status);
  sink_ = std::make_unique<format::FileSink>(descriptor, name_);
}

void OutputFile::start_file(const std::string& path) {
  const fs::path parent = fs::path(path).parent_path();
  leaf_ = fs::path(path).filename().native();
  folder_ = try_open(AT_FDCWD, parent.empty() ? "." : parent.native(), O_PATH | O_DIRECTORY);
  checked(folder_.get(), "create", name_);
  temporary_.emplace(folder_.get());

  // A file without a name vanishes even after kill -9. Not every file system has them.
  file_ = try_open(folder_.get(), ".", O_TMPFILE | O_RDWR, kNewFileMode);
  unnamed_ = file_.is_open() && access(path_through_proc(file_).c_str(), F_OK) == 0;
  if (!unnamed_) file_ = try_open(folder_.get(), temporary_->get(), O_CREAT | O_EXCL | O_RDWR, kNewFileMode);
  checked(file_.get(), "create", name_);
  own_files_.push_back(status_of(file_.get(), name_));
  sink_ = std::make_unique<format::FileStorage>(file_.get(), name_);
}

// A private archive stays private. If its group cannot be kept, that group's rights go to no other.
void OutputFile::take_over_from(const FileStatus& replaced) {
  own_files_.push_back(replaced);
  const bool keeps_group = fchown(file_.get(), replaced.st_uid, replaced.st_gid) == 0 ||
                           fchown(file_.get(), static_cast<uid_t>(-1), replaced.st_gid) == 0;
  fchmod(file_.get(), replaced.st_mode & (keeps_group ? 0777 : 0707));
}

void OutputFile::commit() {
  if (!file_.is_open()) return;
  sync_to_disk(file_.get(), name_);
  throw_if_interrupted();
  if (temporary_ && unnamed_) {
    checked(linkat(AT_FDCWD, path_through_proc(file_).c_str(), folder_.get(), temporary_->get().c_str(),
                   AT_SYMLINK_FOLLOW),
            "create", name_);
  }
  file_.close(name_);
  if (!temporary_) return;
  temporary_->rename_to(leaf_, if_exists_, name_);
  const Descriptor folder = try_open(folder_.get(), ".", O_RDONLY);
  if (folder.is_open()) sync_to_disk(folder.get(), name_);
}

}  // namespace ssmar::tools
