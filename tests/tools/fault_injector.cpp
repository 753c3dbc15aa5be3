// Preloaded into ssmar, this steps in before one chosen system call.
//
//   FAULT_CALLS   the calls that count, such as "write fsync"; only those on regular files and folders do
//   FAULT_PATH    if set, only calls on a path that ends so
//   FAULT_AT      which of them, from 1
//   FAULT_ACTION  a shell command, in which $PPID is ssmar; if unset, the call fails
//   FAULT_ERRNO   with this number, and at each call from then on; if unset, once with EIO
//
// The file "fault-happened" in FAULT_FOLDER tells that the chosen call was reached.
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <string>

namespace {

std::string setting(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

bool counts(const std::string& call, int descriptor) {
  if ((' ' + setting("FAULT_CALLS") + ' ').find(' ' + call + ' ') == std::string::npos) return false;
  struct stat status {};
  if (descriptor == 2 || fstat(descriptor, &status) != 0) return false;
  if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) return false;
  if (call == "close" && (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) return false;
  std::string path(PATH_MAX, '\0');
  const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
  path.resize(std::max<ssize_t>(0, readlink(link.c_str(), path.data(), path.size())));
  return path.ends_with(setting("FAULT_PATH"));
}

// Not system(), which would hide a SIGINT from the caller.
void run(const std::string& command) {
  const pid_t child = fork();
  if (child == 0) {
    unsetenv("LD_PRELOAD");
    execl("/bin/sh", "sh", "-c", ("cd \"$FAULT_FOLDER\" && " + command).c_str(), nullptr);
    std::_Exit(127);
  }
  while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) continue;
}

bool must_fail(const char* call, int descriptor) {
  static long seen = 0;
  if (!counts(call, descriptor)) return false;
  const long at = std::strtol(setting("FAULT_AT").c_str(), nullptr, 10);
  if (++seen != at) return seen > at && !setting("FAULT_ERRNO").empty();
  const std::string action = setting("FAULT_ACTION");
  run("touch fault-happened; " + action);
  return action.empty();
}

template <class Result, class... Arguments>
Result intercept(const char* call, int descriptor, Arguments... arguments) {
  if (must_fail(call, descriptor)) {
    errno = setting("FAULT_ERRNO").empty() ? EIO : std::stoi(setting("FAULT_ERRNO"));
    return -1;
  }
  return reinterpret_cast<Result (*)(int, Arguments...)>(dlsym(RTLD_NEXT, call))(descriptor, arguments...);
}

}  // namespace

// The labels put these in the place of the C library's, however its headers declare them.
ssize_t hooked_read(int file, void* bytes, size_t size) __asm__("read");
ssize_t hooked_write(int file, const void* bytes, size_t size) __asm__("write");
ssize_t hooked_pwrite(int file, const void* bytes, size_t size, off_t offset) __asm__("pwrite");
int hooked_fsync(int file) __asm__("fsync");
int hooked_close(int file) __asm__("close");
int hooked_ftruncate(int file, off_t size) __asm__("ftruncate");
int hooked_fchmod(int file, mode_t mode) __asm__("fchmod");
int hooked_flock(int file, int operation) __asm__("flock");
int hooked_fsetxattr(int file, const char* name, const void* value, size_t size,
                     int flags) __asm__("fsetxattr");

ssize_t hooked_read(int file, void* bytes, size_t size) {
  return intercept<ssize_t>("read", file, bytes, size);
}
ssize_t hooked_write(int file, const void* bytes, size_t size) {
  return intercept<ssize_t>("write", file, bytes, size);
}
ssize_t hooked_pwrite(int file, const void* bytes, size_t size, off_t offset) {
  return intercept<ssize_t>("pwrite", file, bytes, size, offset);
}
int hooked_fsync(int file) { return intercept<int>("fsync", file); }
int hooked_close(int file) { return intercept<int>("close", file); }
int hooked_ftruncate(int file, off_t size) { return intercept<int>("ftruncate", file, size); }
int hooked_fchmod(int file, mode_t mode) { return intercept<int>("fchmod", file, mode); }
int hooked_flock(int file, int operation) { return intercept<int>("flock", file, operation); }
int hooked_fsetxattr(int file, const char* name, const void* value, size_t size, int flags) {
  return intercept<int>("fsetxattr", file, name, value, size, flags);
}
