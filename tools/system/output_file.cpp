#include "tools/system/output_file.h"

#include <unistd.h>

#include "tools/status.h"
#include "tools/system/signals.h"

namespace ssmar::tools {

OutputFile::OutputFile(const std::string& path, IfExists if_exists)
    : format::OutputFile(throw_if_interrupted) {
  try {
    path == "-" ? write_straight_to(STDOUT_FILENO, "standard output") : create(path, if_exists);
  } catch (const IoError& error) {
    if (error.code() == EISDIR)
      throw Error(path + " is a folder; the last name must be that of the archive to write");
    if (error.code() == EEXIST)
      throw Error(path + " already exists; give the archive another name, or replace it with --force");
    throw;
  }
  if (is_terminal())
    throw UsageError("an archive is not written to a terminal; name a file, or redirect the output");
}

}  // namespace ssmar::tools
