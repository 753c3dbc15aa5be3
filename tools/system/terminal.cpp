#include "tools/system/terminal.h"

#include <fcntl.h>
#include <termios.h>
#include <unistd.h>

#include "format/base/file_io.h"
#include "tools/basics.h"
#include "tools/system/signals.h"

namespace ssmar::tools {
namespace {

constexpr const char* kTerminal = "the terminal";

class WithoutEcho final : public format::Pinned {
 public:
  explicit WithoutEcho(int terminal) : terminal_(terminal) {
    checked(tcgetattr(terminal, &before_), "set up", kTerminal);
    termios quiet = before_;
    quiet.c_lflag = (quiet.c_lflag & ~tcflag_t{ECHO}) | ECHONL | ICANON | ISIG;
    quiet.c_iflag |= ICRNL;
    checked(tcsetattr(terminal, TCSANOW, &quiet), "set up", kTerminal);
  }
  ~WithoutEcho() override { tcsetattr(terminal_, TCSANOW, &before_); }

 private:
  int terminal_;
  termios before_{};
};

}  // namespace

std::optional<std::string> ask_in_secret(std::string_view prompt) {
  const Descriptor terminal = try_open(AT_FDCWD, "/dev/tty", O_RDWR | O_NOCTTY);
  if (!terminal.is_open() || tcgetpgrp(terminal.get()) != getpgrp()) return std::nullopt;
  const WithoutEcho quiet(terminal.get());
  checked(write(terminal.get(), prompt.data(), prompt.size()), "write to", kTerminal);
  format::FileSource typed(terminal.get(), kTerminal, throw_if_interrupted);
  std::string line;
  for (std::uint8_t byte = 0; typed.read({&byte, 1}) == 1 && byte != '\n';) line += static_cast<char>(byte);
  return line;
}

}  // namespace ssmar::tools
