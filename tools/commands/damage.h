// Telling the user what is wrong with an archive, and what to do next.
#pragma once

#include <cstdint>
#include <string>

#include "format/base/errors.h"
#include "format/scan/report.h"
#include "tools/commands/commands.h"

namespace ssmar::tools {

enum class Salvaged : std::uint8_t { kNo, kYes };

// Status 3 if there is damage, and otherwise what the console has seen.
ExitStatus conclude(const Invocation& call, const format::Report& report, Salvaged salvaged = Salvaged::kNo);

std::string no_match(const std::string& archive, const std::string& pattern);

// Points to convert if the file is something that convert reads.
std::string advice_for(const format::NotAnArchive& error, const std::string& archive);

}  // namespace ssmar::tools
