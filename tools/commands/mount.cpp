#include <mutex>
#include <utility>

#include "tools/commands/damage.h"
#include "tools/commands/settings.h"
#include "tools/mount/serve.h"
#include "tools/system/allocator.h"

namespace ssmar::tools {

ExitStatus run_mount(Invocation& call) {
  require_fuse();
  // Or each of libfuse's threads would keep the blocks that it has freed.
  tune_allocator(Allocating::kFrugally);
  ArchiveReader reader(archive_named(call, call.arguments.operands()[0]), unpack_options(call));
  std::optional<ArchiveTree> tree;
  try {
    tree = reader.tree();
  } catch (const Failure& failure) {
    if (failure.report() == nullptr) throw;
    tell_of_damage(call.console, call.archive, *failure.report());
    call.console.error("it is not mounted; --salvage mounts what is left");
    return ExitStatus::kDamaged;
  }
  if (const Report report = reader.report(); !report.sound())
    tell_of_damage(call.console, call.archive, report);

  std::mutex console_mutex;
  std::string last_failure;
  Mounting mounting{*tree, [&](const std::string& message) {
                      const std::lock_guard lock(console_mutex);
                      if (std::exchange(last_failure, message) != message)
                        call.console.error(call.archive + ": " + message);
                    }};
  serve(mounting, call.arguments.operands()[1], call.arguments.has("foreground"));
  return ExitStatus::kDone;
}

}  // namespace ssmar::tools
