#include "format/base/descriptor.h"

#include <fcntl.h>
#include <unistd.h>

#include <climits>

namespace ssmar::format {

IoError failure(std::string_view action, std::string_view subject, int code) {
  return {std::string("cannot ").append(action).append(subject.empty() ? "" : " ").append(subject), code};
}

Descriptor::~Descriptor() {
  const int reason = errno;  // a caller may be about to report the call that failed before this one
  if (is_open()) ::close(number_);
  errno = reason;
}

void Descriptor::close(std::string_view subject) {
  checked(::close(std::exchange(number_, -1)), "close", subject);
}

Descriptor try_open(int folder, std::string_view path, int flags, mode_t mode) {
  Descriptor waypoint;
  while (path.size() >= PATH_MAX) {
    const std::size_t slash = path.rfind('/', PATH_MAX - 1);
    if (slash == 0 || slash == std::string_view::npos) break;
    waypoint = Descriptor(openat(folder, std::string(path.substr(0, slash)).c_str(), O_PATH | O_CLOEXEC));
    if (!waypoint.is_open()) return waypoint;
    folder = waypoint.get();
    const std::size_t rest = path.find_first_not_of('/', slash);
    path = rest == std::string_view::npos ? "." : path.substr(rest);
  }
  return Descriptor(openat(folder, std::string(path).c_str(), flags | O_CLOEXEC | O_NOCTTY, mode));
}

Descriptor open_path(int folder, std::string_view path, int flags) {
  Descriptor file = try_open(folder, path, flags);
  checked(file.get(), "open", path);
  return file;
}

FileStatus status_of(int descriptor, std::string_view subject) {
  FileStatus status{};
  checked(fstat(descriptor, &status), "examine", subject);
  return status;
}

std::string path_through_proc(int descriptor) { return "/proc/self/fd/" + std::to_string(descriptor); }

bool is_unsupported(int code) { return code == ENOTSUP || code == ENOSYS; }

void sync_to_disk(int descriptor, std::string_view subject) {
  while (fsync(descriptor) != 0 && errno != EINVAL && !is_unsupported(errno)) {
    if (errno != EINTR) throw failure("sync", subject);
  }
}

}  // namespace ssmar::format
