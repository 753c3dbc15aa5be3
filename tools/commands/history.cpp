#include "format/read/history.h"

#include <algorithm>
#include <array>

#include "tools/commands/damage.h"
#include "tools/commands/member_json.h"
#include "tools/commands/opened_archive.h"
#include "tools/text/quantities.h"

namespace ssmar::tools {
namespace {

using format::Change;
using format::GenerationSummary;

constexpr std::array<std::string_view, 3> kChangeWords = {"added", "changed", "removed"};

std::string time_column(const GenerationSummary& generation) {
  if (!generation.seconds) return "unknown";
  return format_local_time(*generation.seconds) + (generation.time_is_recorded ? "" : "*");
}

JsonLine json_of(const GenerationSummary& generation) {
  JsonLine json;
  json.number("generation", generation.number);
  generation.seconds ? json.number("time", *generation.seconds) : json.null("time");
  return json.flag("time_recorded", generation.time_is_recorded);
}

void print_row(Console& console, std::string_view generation, std::string_view time,
               const std::string& rest) {
  console.print(align_right(generation, 10) + "  " + align_left(time, 20) + rest + '\n');
}

void print_generations(Console& console, const std::vector<GenerationSummary>& generations, bool as_json) {
  const auto counts = [](std::string_view added, std::string_view changed, std::string_view removed,
                         std::string_view bytes) {
    return align_right(added, 10) + align_right(changed, 10) + align_right(removed, 10) +
           align_right(bytes, 16);
  };
  if (!as_json)
    print_row(console, "Generation", "Time", counts("Added", "Changed", "Removed", "Bytes added"));
  for (const GenerationSummary& generation : generations) {
    const auto& [added, changed, removed] = generation.changes;
    if (as_json) {
      console.print(json_of(generation)
                        .number("added", added)
                        .number("changed", changed)
                        .number("removed", removed)
                        .number("bytes_added", generation.archive_bytes)
                        .line());
    } else {
      print_row(console, std::to_string(generation.number), time_column(generation),
                counts(with_commas(added), with_commas(changed), with_commas(removed),
                       with_commas(generation.archive_bytes)));
    }
  }
}

// Returns whether there are any.
bool print_versions(Console& console, const format::Listing& listing,
                    const std::vector<GenerationSummary>& generations, const std::string& typed,
                    bool as_json) {
  const format::Catalog& catalog = listing.catalog();
  const std::string tidy = relative_name(typed);
  std::vector<Change> changes;
  format::for_each_change(catalog, [&](const Change& change) {
    const format::SplitName name = catalog.entries().name(change.record);
    if (name == format::SplitName::of(typed) || name == format::SplitName::of(tidy))
      changes.push_back(change);
  });
  const auto facts = [](std::string_view change, std::string_view size, std::string_view modified) {
    return "  " + align_left(change, 8) + align_right(size, 16) + "  " + std::string(modified);
  };
  if (!as_json && !changes.empty())
    print_row(console, "Generation", "Time", facts("Change", "Size", "Modified"));
  for (const Change& change : changes) {
    const GenerationSummary& generation = generations[change.generation - 1];
    const std::string_view word = kChangeWords.at(static_cast<std::size_t>(change.kind));
    const bool removed = change.kind == Change::Kind::kRemoved;
    const format::Entry entry = listing.version(change.record);
    if (as_json) {
      JsonLine json = json_of(generation).text("change", word);
      console.print((removed ? json.bytes("name", entry.name) : add_member_fields(json, entry)).line());
    } else {
      print_row(console, std::to_string(generation.number), time_column(generation),
                removed ? "  " + std::string(word)
                        : facts(word, with_commas(entry.size), format_local_time(entry.modified.seconds)));
    }
  }
  return !changes.empty();
}

}  // namespace

ExitStatus run_history(Invocation& call) {
  const std::vector<std::string>& operands = call.arguments.operands();
  const bool as_json = call.arguments.has("json");
  OpenedArchive archive(call, operands[0]);
  const format::Listing& listing = archive.reader.list_with_times();
  const format::Report report = archive.reader.report();
  const std::vector<GenerationSummary> generations = format::summarize_generations(listing.catalog());
  if (operands.size() == 1) {
    print_generations(call.console, generations, as_json);
  } else if (!print_versions(call.console, listing, generations, operands[1], as_json) && report.sound()) {
    throw Error(call.archive + ": no generation has a member '" + operands[1] + "'");
  }
  call.console.flush();
  if (!as_json && std::ranges::any_of(
                      generations, [](const auto& each) { return each.seconds && !each.time_is_recorded; })) {
    call.console.notice("* the generation records no time; this is that of its newest member");
  }
  return conclude(call, report);
}

}  // namespace ssmar::tools
