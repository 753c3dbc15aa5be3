#include "tools/system/input_file.h"

#include <fcntl.h>
#include <unistd.h>

#include "tools/status.h"
#include "tools/system/signals.h"

namespace ssmar::tools {

InputFile::InputFile(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      file_(path == "-" ? Descriptor(checked(dup(STDIN_FILENO), "read", name_))
                        : open_path(AT_FDCWD, path, O_RDONLY)),
      status_(status_of(file_.get(), name_)),
      source_(file_.get(), name_, throw_if_interrupted) {
  if (S_ISDIR(status_.st_mode)) throw Error(name_ + " is a folder, not an archive");
  if (isatty(file_.get()) != 0) {
    throw UsageError("an archive is not read from a terminal; name a file, or redirect the input");
  }
}

std::string InputFile::leaf() const {
  return std::string(name_ == "standard input" ? "stdin" : leaf_of(name_));
}

}  // namespace ssmar::tools
