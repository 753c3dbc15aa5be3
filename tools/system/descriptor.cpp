#include "tools/system/descriptor.h"

#include <fcntl.h>
#include <unistd.h>

#include <climits>

#include "format/base/file_io.h"
#include "tools/system/signals.h"

namespace ssmar::tools {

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

std::string read_to_end(int descriptor, const std::string& subject) {
  format::FileSource source(descriptor, subject);
  std::string text;
  Bytes buffer(std::size_t{16} << 10);
  while (const std::size_t count = source.read(buffer)) {
    throw_if_interrupted();
    text += as_text(ByteView(buffer).first(count));
  }
  return text;
}

void sync_to_disk(int descriptor, std::string_view subject) {
  if (fsync(descriptor) != 0 && errno != EINVAL) throw failure("sync", subject);
}

void occupy_standard_descriptors() {
  for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Opened the wrong way round, so that using one still fails.
    if (fcntl(number, F_GETFD) < 0) open("/dev/null", number == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

}  // namespace ssmar::tools
