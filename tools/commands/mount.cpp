#include "tools/commands/damage.h"
#include "tools/commands/opened_archive.h"
#include "tools/mount/serve.h"
#include "tools/system/allocator.h"
#include "tools/system/signals.h"

namespace ssmar::tools {
namespace {

// Then every name is known, and each damaged file says so when it is read.
bool is_confined_to_blocks(const format::Report& report, const format::BlockTable& blocks) {
  std::size_t lost = 0;
  for (format::BlockNumber block = 0; block < blocks.end(); ++block) lost += blocks.is_lost(block) ? 1 : 0;
  return !report.names_lost && report.damage.size() <= lost;
}

}  // namespace

ExitStatus run_mount(Invocation& call) {
  require_fuse();
  tune_allocator(
      Allocating::kFrugally);  // or each of libfuse's threads would keep the blocks that it has freed
  format::ReadOptions options = read_options(call);
  options.resources.progress = [](const format::Progress& /*now*/) { throw_if_interrupted(); };
  OpenedArchive archive(call, call.arguments.operands()[0], options);
  if (!archive.file.can_seek()) throw UsageError("an archive is mounted from a file, not from a pipe");
  const format::Listing& listing = archive.reader.list();
  const format::Report report = archive.reader.report();
  format::DamageLog log;
  const format::Assembler::Setup setup = archive.reader.assembling(log);
  const ExitStatus status = conclude(call, report);
  if (!is_confined_to_blocks(report, setup.archive.blocks) && !call.arguments.has("salvage")) {
    call.console.error("it is not mounted; --salvage mounts what is left");
    return status;
  }

  const format::Tree tree(listing, observer_for(call.console));
  format::BlockSupply supply(setup, listing.records());
  std::mutex console_mutex;
  std::string last_failure;
  Mounting mounting{listing.catalog(), tree, supply, [&](const std::string& message) {
                      const std::lock_guard lock(console_mutex);
                      if (std::exchange(last_failure, message) != message)
                        call.console.error(call.archive + ": " + message);
                    }};
  serve(mounting, call.arguments.operands()[1], call.arguments.has("foreground"));
  return ExitStatus::kDone;
}

}  // namespace ssmar::tools
