#include "format/disk/comparer.h"
#include "tools/commands/damage.h"
#include "tools/commands/opened_archive.h"
#include "tools/text/json.h"
#include "tools/text/quantities.h"

namespace ssmar::tools {
namespace {

using Differences = std::map<std::string, std::string>;

void print_findings(Console& console, const format::Report& report, const Differences& differences) {
  for (const format::Damage& damage : report.damage) {
    console.print(JsonLine()
                      .text("type", "damage")
                      .number("position", damage.position)
                      .text("message", damage.message)
                      .line());
  }
  for (const std::string& name : report.affected) {
    console.print(JsonLine().text("type", "affected").bytes("name", name).line());
  }
  for (const auto& [name, reason] : differences) {
    console.print(JsonLine().text("type", "difference").bytes("name", name).text("message", reason).line());
  }
  JsonLine summary;
  summary.text("type", "summary")
      .flag("ok", report.sound() && differences.empty())
      .flag("sound", report.sound());
  summary.number("files", report.info.files).number("size", report.info.plain_bytes);
  summary.number("affected", report.affected.size()).flag("names_lost", report.names_lost);
  summary.number("older_affected", report.older_affected);
  summary.flag("encrypted", report.info.encrypted).flag("locked", report.info.locked);
  summary.number("differences", differences.size());
  report.repairable ? summary.flag("repairable", *report.repairable) : summary.null("repairable");
  console.print(summary.line());
  console.flush();
}

// Extracting passes over old versions and recovery records, so a file has its stored bytes checked first.
format::Report compare(const Invocation& call, OpenedArchive& archive, format::Comparer& comparer) {
  if (archive.file.can_seek()) {
    format::Report stored = archive.reader.verify({.quick = true, .shard = {}});
    if (!stored.sound()) return stored;
  }
  format::Report report = archive.reader.extract(comparer);
  if (report.sound()) comparer.find_unarchived(exclusion_options(call.arguments), archive.file.status());
  return report;
}

ExitStatus conclude_comparison(const Invocation& call, const format::Comparer& comparer,
                               const std::string& folder) {
  Console& console = call.console;
  if (!call.arguments.has("json")) {
    for (const auto& [name, reason] : comparer.differences())
      console.error(std::string(name).append(": ") + reason);
  }
  if (comparer.other_times() > 0) {
    console.notice("only the time differs for " + counted(comparer.other_times(), "member"));
  }
  if (comparer.names_beside() > 0) {
    console.notice(folder + " also holds " + counted(comparer.names_beside(), "name") +
                   " that the archive lacks");
  }
  if (comparer.differences().empty()) {
    console.notice(call.archive + " is sound, and each member is as in " + folder);
    return console.status();
  }
  console.error(counted(comparer.differences().size(), "difference") + " between " + call.archive + " and " +
                folder);
  return ExitStatus::kFailed;
}

std::string verdict(const format::VerifyOptions& options, const format::ArchiveInfo& info) {
  std::string text = options.quick ? "the stored bytes are sound" : "sound";
  if (options.shard.count > 1) {
    text += " in share " + std::to_string(options.shard.index) + " of " + std::to_string(options.shard.count);
  }
  if (info.locked) return text + "; it is encrypted, and only its key can show that nobody has changed it";
  return text + "; " + counted(info.files, "file") + ", " + counted(info.plain_bytes, "byte");
}

}  // namespace

ExitStatus run_verify(Invocation& call) {
  const Arguments& arguments = call.arguments;
  arguments.forbid_together("against", "quick");
  arguments.forbid_together("against", "shard");
  const auto folder = arguments.text("against");
  if (!folder && (arguments.has("exclude") || arguments.has("exclude-vcs"))) {
    throw UsageError("--exclude and --exclude-vcs need --against");
  }
  const format::VerifyOptions options{arguments.has("quick"),
                                      shard_option(arguments).value_or(format::Shard{})};

  std::optional<format::Comparer> comparer;
  format::Report report;
  try {
    OpenedArchive archive(call, arguments.operands()[0]);
    report = folder ? compare(call, archive, comparer.emplace(*folder, observer_for(call.console)))
                    : archive.reader.verify(options);
  } catch (const DamagedArchive& error) {
    report.damage.push_back({0, error.what()});
    if (arguments.has("json")) print_findings(call.console, report, {});
    throw;
  }

  if (arguments.has("json"))
    print_findings(call.console, report, comparer ? comparer->differences() : Differences{});
  const ExitStatus status = conclude(call, report);
  if (!report.sound()) return status;
  if (comparer) return conclude_comparison(call, *comparer, *folder);
  call.console.notice(call.archive + ": " + verdict(options, report.info));
  return status;
}

}  // namespace ssmar::tools
