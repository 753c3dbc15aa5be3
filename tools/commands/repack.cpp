#include "format/write/repack.h"

#include "tools/commands/damage.h"
#include "tools/commands/keys.h"
#include "tools/commands/opened_archive.h"
#include "tools/system/append_lock.h"
#include "tools/system/output_file.h"
#include "tools/system/signals.h"

namespace ssmar::tools {

ExitStatus run_repack(Invocation& call) {
  const Arguments& arguments = call.arguments;
  const std::string& in = arguments.operands()[0];
  const std::string& out = arguments.operands()[1];
  const format::Exclusions exclusions = exclusion_options(arguments);
  const format::RepackOptions options{
      static_cast<std::uint32_t>(
          arguments.number("keep", 1, std::numeric_limits<std::uint32_t>::max()).value_or(0)),
      [&](const std::string& name) { return exclusions.excludes(name); }};
  // Decoding and encoding run side by side, and share the memory. The bar follows the encoding.
  format::WriteOptions writing = write_options(call);
  format::ReadOptions reading = read_options(call);
  writing.resources.program_memory = reading.resources.program_memory += reading.resources.memory / 2;
  reading.resources.progress = [](const format::Progress& /*now*/) { throw_if_interrupted(); };

  // An append to the archive that is being replaced would be lost.
  std::optional<AppendLock> lock;
  FileStatus source{};
  FileStatus target{};
  if (arguments.has("force") && stat(in.c_str(), &source) == 0 && stat(out.c_str(), &target) == 0 &&
      same_file(source, target)) {
    lock.emplace(out, call.console);
  }
  OpenedArchive archive(call, in, reading);
  if (!archive.file.can_seek()) throw UsageError("an archive is repacked from a file, not from a pipe");
  OutputFile output(out, force_option(arguments));
  archive.reader.list_with_times();  // the old password is asked for before the new one
  writing.encryption = encryption_by_new_keys(arguments);
  const bool decrypts = archive.reader.report().info.encrypted && !writing.encryption.is_wanted();
  if (decrypts && lock) {
    throw UsageError("this would leave " + in +
                     " in the clear; name its keys with --new-password-file, --recipient or "
                     "--encrypt, or write the plain archive under another name");
  }
  warn_of_long_run(call.console, writing, format::kUnknownSize);
  const format::Repacked result = format::repack(archive.reader, output.sink(), options, writing);
  const ExitStatus status = conclude(call, result.report);
  if (!result.report.sound()) return status;
  output.commit([&] {
    if (lock) lock->check_nobody_came_between();
  });
  if (result.report.info.recovery_percent > 0 && !arguments.has("recovery")) {
    call.console.notice(in + " had recovery records; --recovery gives them to " + out + " too");
  }
  if (decrypts)
    call.console.notice(out + " is not encrypted; --new-password-file or --recipient gives it keys");
  report_totals(call.console, result.summary);
  return status;
}

}  // namespace ssmar::tools
