#include "format/read/repair.h"

#include "tools/commands/settings.h"
#include "tools/system/input_file.h"
#include "tools/system/output_file.h"
#include "tools/text/quantities.h"

namespace ssmar::tools {

ExitStatus run_repair(Invocation& call) {
  const std::vector<std::string>& operands = call.arguments.operands();
  const format::ReadOptions options = read_options(call);
  InputFile damaged(operands[0]);
  call.archive = damaged.name();
  OutputFile repaired(operands[1], force_option(call.arguments));
  format::Storage* storage = repaired.sink().storage();
  if (!damaged.can_seek() || storage == nullptr)
    throw UsageError("repair needs two files, and takes no pipe");

  const format::RepairSummary summary = format::repair(damaged.source(), *storage, options);
  repaired.commit();
  call.console.notice(summary.was_damaged ? operands[1] + " is whole; " +
                                                counted(summary.rebuilt_bytes, "byte") + " had to be rebuilt"
                                          : call.archive + " is not damaged; " + operands[1] + " is a copy");
  return ExitStatus::kDone;
}

}  // namespace ssmar::tools
