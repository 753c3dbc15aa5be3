// Asking for a password.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ssmar::tools {

// One line, typed without echo. None if the process has no terminal, or is in its background.
std::optional<std::string> ask_in_secret(std::string_view prompt);

}  // namespace ssmar::tools
