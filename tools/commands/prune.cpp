#include <algorithm>
#include <charconv>

#include "tools/commands/generation_table.h"
#include "tools/commands/settings.h"
#include "tools/system/command_line.h"
#include "tools/text/quantities.h"

namespace ssmar::tools {
namespace {

std::uint32_t count_to_keep(const Arguments& arguments, std::string_view option) {
  if (arguments.text(option) == "unlimited") return UINT32_MAX;
  return static_cast<std::uint32_t>(arguments.number(option, 0, UINT32_MAX).value_or(0));
}

double unused_percent(const Arguments& arguments) {
  constexpr double kAll = 100;
  std::string typed = arguments.text("max-unused").value_or("");
  if (!arguments.has("max-unused")) return PruneOptions().max_unused_percent;
  if (typed == "unlimited") return kAll;
  if (typed.ends_with('%')) typed.pop_back();
  double percent = -1;
  const char* const end = typed.data() + typed.size();
  if (std::from_chars(typed.data(), end, percent).ptr != end || !(percent >= 0 && percent <= kAll))
    arguments.reject("max-unused", "a percentage from 0 to 100");
  return percent;
}

void print_verdicts(Console& console, const Pruned& pruned, bool as_json) {
  GenerationTable table(console);
  for (const auto& [generation, reasons] : pruned.verdicts) {
    std::vector<std::string> quoted;
    std::string words = reasons.empty() ? "  remove" : "  keep    ";
    for (const std::string& reason : reasons) {
      words += (quoted.empty() ? "" : ", ") + reason;
      quoted.push_back(json_string(reason));
    }
    if (as_json) {
      console.print(json_of(generation).flag("keep", !reasons.empty()).array("reasons", quoted).line());
    } else {
      table.print_row(generation, "  Action  Reasons", words);
    }
  }
  table.finish();
}

std::string summary_of(const Pruned& pruned, bool is_dry_run) {
  const auto gone = static_cast<std::uint64_t>(std::ranges::count_if(
      pruned.verdicts, [](const Pruned::Verdict& verdict) { return verdict.reasons.empty(); }));
  if (gone == 0 && pruned.bytes_after == pruned.bytes_before) return "there is nothing to remove";
  return with_commas(gone) + " of " + counted(pruned.verdicts.size(), "generation") +
         (is_dry_run ? " would go; " : " removed; ") + counted(pruned.bytes_before, "byte") + " before, " +
         (is_dry_run ? "about " : "") + with_commas(pruned.bytes_after) + " after, of which about " +
         with_commas(pruned.unused_bytes) + " unused; " + counted(pruned.copied_blocks, "block") +
         " copied, " + with_commas(pruned.recoded_blocks) + " coded again";
}

}  // namespace

ExitStatus run_prune(Invocation& call) {
  const Arguments& arguments = call.arguments;
  const PruneOptions how{.keep_last = count_to_keep(arguments, "keep-last"),
                         .keep_daily = count_to_keep(arguments, "keep-daily"),
                         .keep_weekly = count_to_keep(arguments, "keep-weekly"),
                         .keep_monthly = count_to_keep(arguments, "keep-monthly"),
                         .keep_yearly = count_to_keep(arguments, "keep-yearly"),
                         .keep_within = arguments.text("keep-within").value_or(""),
                         .max_unused_percent = unused_percent(arguments),
                         .dry_run = arguments.has("dry-run")};
  if ((how.keep_last | how.keep_daily | how.keep_weekly | how.keep_monthly | how.keep_yearly) == 0 &&
      !arguments.has("keep-within"))
    throw UsageError("prune needs a rule that says what to keep, such as --keep-last 10 or --keep-daily 7");
  if (arguments.text("keep-within") == "") arguments.reject("keep-within", "a duration such as 30d");
  call.archive = arguments.operands()[0];
  if (call.archive == "-") throw UsageError("prune needs a file, not standard input");

  const Pruned pruned = prune(path_named(call.archive), how, unpack_options(call));
  if (how.dry_run || arguments.has("json")) print_verdicts(call.console, pruned, arguments.has("json"));
  call.console.notice(summary_of(pruned, how.dry_run));
  return call.console.status();
}

}  // namespace ssmar::tools
