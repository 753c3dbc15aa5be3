#include "tools/commands/damage.h"

#include "tools/text/quantities.h"

namespace ssmar::tools {
namespace {

std::string as_operand(const std::string& archive) { return archive == "standard input" ? "-" : archive; }

std::string extent_of_damage(const format::Report& report) {
  const std::uint64_t count = report.affected.size();
  if (report.info.locked) return "without the archive's key, the files that are affected cannot be named";
  if (report.names_lost) {
    return count == 0 ? "files whose names are lost may be affected"
                      : counted(count, "file") + (count == 1 ? " is" : " are") +
                            " affected, and perhaps more whose names are lost";
  }
  if (count == 0) return "no file is known to be affected";
  return with_commas(count) + " of " + counted(report.info.files, "file") + (count == 1 ? " is" : " are") +
         " affected";
}

std::string way_on(const format::Report& report, const std::string& archive, Salvaged salvaged) {
  const std::string repair = "'ssmar repair " + archive + " REPAIRED'";
  if (report.repairable == true) return "the damage can be repaired: " + repair + " gives back every byte";
  if (!report.repairable && report.info.recovery_percent > 0) {
    return "the archive has recovery records, so " + repair + " may give back every byte";
  }
  const std::string verdict = report.repairable == false ? "the damage cannot be repaired; " : "";
  if (salvaged == Salvaged::kYes) return verdict + "every file that is intact has been restored";
  return verdict + "'ssmar unpack --salvage " + archive + "' restores every file that is intact";
}

}  // namespace

ExitStatus conclude(const Invocation& call, const format::Report& report, Salvaged salvaged) {
  Console& console = call.console;
  console.flush();
  if (report.info.unfinished_append) {
    console.notice(call.archive + ": an append was cut off or is under way; what it wrote is ignored");
  }
  for (const std::string& name : report.unreachable) {
    console.skipped(name +
                    ": its content went by under another name; read the archive from a file, not a pipe");
  }
  if (report.sound()) return console.status();

  for (const format::Damage& damage : report.damage) console.error(call.archive + ": " + damage.message);
  for (const std::string& name : report.affected) {
    console.error((salvaged == Salvaged::kYes ? "lost: " : "affected: ") + name);
  }
  console.error(extent_of_damage(report));
  if (report.older_affected > 0) {
    console.error("of earlier generations, " + counted(report.older_affected, "version") +
                  " cannot be restored");
  }
  console.error(way_on(report, as_operand(call.archive), salvaged));
  return ExitStatus::kDamaged;
}

std::string no_match(const std::string& archive, const std::string& pattern) {
  return archive + ": no member matches '" + pattern + "'; 'ssmar list' shows the names";
}

std::string advice_for(const format::NotAnArchive& error, const std::string& archive) {
  if (error.other_format().empty()) return {};
  return "'ssmar convert " + as_operand(archive) + " NEW.ssmar' turns it into one";
}

}  // namespace ssmar::tools
