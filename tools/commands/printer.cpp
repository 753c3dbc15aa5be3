#include "tools/commands/printer.h"

#include <unistd.h>

#include "format/base/file_io.h"
#include "tools/system/signals.h"

namespace ssmar::tools {
namespace {

class PrintedFile final : public format::FileOutput {
 public:
  void write(ByteView bytes) override {
    throw_if_interrupted();
    output_.write(bytes);
  }
  void finish() override {}

 private:
  format::FileSink output_{STDOUT_FILENO, "standard output", throw_if_interrupted};
};

[[noreturn]] void needs_a_file(const std::string& name, std::string_view cause) {
  throw Error(name + ": " + std::string(cause) + "; read the archive from a file, not a pipe");
}

}  // namespace

std::unique_ptr<format::FileOutput> Printer::open(const format::Entry& entry, bool again) {
  if (again) needs_a_file(entry.name, "a newer version follows the one that was printed");
  return std::make_unique<PrintedFile>();
}

void Printer::create(const format::Entry& entry, bool /*again*/) {
  if (has_content(entry.type))
    needs_a_file(entry.name, "its content has been printed as " + entry.link_target);
}

void Printer::remove(const std::string& name) {
  needs_a_file(name, "it was printed, but is gone in a later generation");
}

}  // namespace ssmar::tools
