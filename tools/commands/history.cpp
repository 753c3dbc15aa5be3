#include <array>

#include "tools/commands/generation_table.h"
#include "tools/commands/member_json.h"
#include "tools/commands/settings.h"
#include "tools/text/escape.h"
#include "tools/text/quantities.h"

namespace ssmar::tools {
namespace {

class HistoryPrinter {
 public:
  HistoryPrinter(Console& console, bool as_json, std::string asked_for)
      : console_(console), as_json_(as_json), asked_for_(std::move(asked_for)) {}

  void print(const Generation& generation) {
    if (as_json_) {
      console_.print(json_of(generation)
                         .number("added", generation.added)
                         .number("changed", generation.changed)
                         .number("removed", generation.removed)
                         .number("bytes_added", generation.archive_bytes)
                         .line());
    } else {
      table_.print_row(generation, counts("Added", "Changed", "Removed", "Bytes added"),
                       counts(with_commas(generation.added), with_commas(generation.changed),
                              with_commas(generation.removed), with_commas(generation.archive_bytes)));
    }
    ++rows_;
  }

  void print(const Change& change) {
    const MemberInfo& member = change.member;
    if (as_json_) {
      JsonLine json = json_of(change.generation);
      console_.print(add_change_fields(json, change).line());
    } else {
      const bool is_removed = change.kind == Change::Kind::kRemoved;
      std::string headings = facts("Change", "Size", "Modified");
      std::string cells = facts(word_for(change.kind), is_removed ? "" : with_commas(member.size),
                                is_removed ? "" : format_local_time(member.modified));
      cells.erase(cells.find_last_not_of(' ') + 1);
      if (member.name != asked_for_) {
        constexpr std::size_t kNameColumn = 49;
        headings = align_left(headings, kNameColumn) + "Name";
        cells = align_left(cells, kNameColumn) + printable(member.name);
      }
      table_.print_row(change.generation, headings, cells);
    }
    ++rows_;
  }

  void finish() { table_.finish(); }
  std::size_t rows() const { return rows_; }

 private:
  static std::string counts(std::string_view added, std::string_view changed, std::string_view removed,
                            std::string_view bytes) {
    return align_right(added, 10) + align_right(changed, 10) + align_right(removed, 10) +
           align_right(bytes, 16);
  }

  static std::string facts(std::string_view change, std::string_view size, std::string_view modified) {
    return "  " + align_left(change, 8) + align_right(size, 16) + "  " + std::string(modified);
  }

  Console& console_;
  bool as_json_;
  std::size_t rows_ = 0;
  std::string asked_for_;
  GenerationTable table_{console_};
};

}  // namespace

ExitStatus run_history(Invocation& call) {
  const std::vector<std::string>& operands = call.arguments.operands();
  ArchiveReader reader(archive_named(call, operands[0]), unpack_options(call));
  HistoryPrinter printer(call.console, call.arguments.has("json"), operands.back());
  const auto print = [&printer](const auto& row) { printer.print(row); };
  if (operands.size() == 1) {
    reader.list_generations(print);
  } else {
    reader.list_versions(operands[1], print);
    if (printer.rows() == 0)
      throw std::runtime_error(call.archive + ": no generation has a member '" + operands[1] + "'");
  }
  printer.finish();
  return call.console.status();
}

}  // namespace ssmar::tools
