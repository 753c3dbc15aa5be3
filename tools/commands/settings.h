// The options that several commands share -> the library's settings.
#pragma once

#include <optional>
#include <string>

#include "format/disk/patterns.h"
#include "format/read/reader.h"
#include "format/write/writer.h"
#include "tools/basics.h"
#include "tools/commands/commands.h"

namespace ssmar::tools {

format::ReadOptions read_options(const Invocation& call);
format::WriteOptions write_options(const Invocation& call);

format::Observer observer_for(Console& console);
std::optional<format::Shard> shard_option(const Arguments& arguments);
unsigned recovery_option(const Arguments& arguments);
format::Exclusions exclusion_options(const Arguments& arguments);
IfExists force_option(const Arguments& arguments);

// For a stream, under --name.
format::Entry stream_entry(const Arguments& arguments, const std::string& default_name = "stdin");

// The paper's codec is slow enough to surprise. `bytes` is kUnknownSize for a stream.
void warn_of_long_run(Console& console, const format::WriteOptions& options, std::uint64_t bytes);

// The closing line: "12 files, 3,000 bytes in, 1,000 bytes out, ratio 3.00, 0.2 s".
void report_totals(Console& console, const format::WriteSummary& summary);

}  // namespace ssmar::tools
