#include "format/write/merge.h"

#include <fcntl.h>

#include "format/base/file_io.h"
#include "tools/commands/settings.h"
#include "tools/system/output_file.h"

namespace ssmar::tools {

ExitStatus run_merge(Invocation& call) {
  const std::vector<std::string>& operands = call.arguments.operands();
  const format::ReadOptions reading = read_options(call);
  const format::MergeOptions options{recovery_option(call.arguments), reading.limits, reading.resources};

  std::vector<format::Part> parts;
  for (auto path = operands.begin(); path != operands.end() - 1; ++path) {
    if (*path == "-") throw UsageError("a PART is read twice, so it cannot be standard input");
    parts.push_back({*path, [path] {
                       const int file = checked(open(path->c_str(), O_RDONLY | O_CLOEXEC), "open", *path);
                       return std::make_unique<format::FileSource>(file, *path,
                                                                   format::FileSource::Ownership::kOwned);
                     }});
  }
  OutputFile output(operands.back(), force_option(call.arguments));
  const format::WriteSummary summary = format::merge(parts, output.sink(), options);
  output.commit();
  report_totals(call.console, summary);
  return ExitStatus::kDone;
}

}  // namespace ssmar::tools
