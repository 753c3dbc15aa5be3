#include <algorithm>
#include <array>
#include <cctype>
#include <cstdlib>

#include "tools/commands/grep_printer.h"
#include "tools/commands/settings.h"
#include "tools/system/files.h"
#include "tools/system/terminal.h"

namespace ssmar::tools {
namespace {

// By its name alone, so that it need not be installed.
bool is_locale_utf8() {
  for (const char* variable : {"LC_ALL", "LC_CTYPE", "LANG"}) {
    const char* const value = std::getenv(variable);
    if (value == nullptr || *value == '\0') continue;
    std::string name = value;
    std::erase(name, '-');
    std::ranges::transform(name, name.begin(),
                           [](unsigned char letter) { return static_cast<char>(std::tolower(letter)); });
    return name.find("utf8") != std::string::npos;
  }
  return is_utf8_without_locale();
}

// They are taken out of `operands`, unless options give them.
std::vector<std::string> take_patterns(const Arguments& arguments, std::vector<std::string>& operands) {
  std::vector<std::string> patterns = arguments.all("regexp");
  if (patterns.empty() && !arguments.has("file")) {
    patterns.push_back(operands.front());
    operands.erase(operands.begin());
  }
  if (operands.empty() || operands.front().empty())
    throw UsageError("grep needs PATTERN ARCHIVE: what to search for, then where");
  for (const std::string& path : arguments.all("file")) {
    if (path == "-" && operands.front() == "-") throw UsageError("standard input can be read only once");
    std::string lines = OpenFile::to_read(path, path).read(path);
    if (lines.empty()) continue;
    if (lines.ends_with('\n')) lines.pop_back();
    patterns.push_back(std::move(lines));
  }
  return patterns;
}

GrepLayout::Listing listing_of(const Arguments& arguments) {
  using enum GrepLayout::Listing;
  if (arguments.has_after("files-with-matches", "files-without-match")) return kFilesWith;
  if (arguments.has("files-without-match")) return kFilesWithout;
  if (arguments.has("count")) return kCounts;
  return arguments.has("only-matching") ? kMatches : kLines;
}

GrepLayout layout_of(const Arguments& arguments) {
  const bool is_on_terminal = is_standard_output_a_terminal();
  return {.listing = listing_of(arguments),
          .as_json = arguments.has("json"),
          .has_names = !arguments.has_after("no-filename", "with-filename"),
          .has_generations = arguments.has("all-generations"),
          .has_numbers = arguments.has("line-number"),
          .has_context =
              arguments.has("context") || arguments.has("before-context") || arguments.has("after-context"),
          .has_colors =
              arguments.text("color") == "always" || (arguments.text("color") == "auto" && is_on_terminal),
          .is_on_terminal = is_on_terminal,
          .needs_utf8 = is_locale_utf8() && !arguments.has("text")};
}

SearchOptions search_options(const Arguments& arguments, const GrepLayout& layout) {
  arguments.forbid_together("extended-regexp", "fixed-strings");
  const std::uint64_t context = arguments.number("context").value_or(0);
  SearchOptions options{
      .utf8 = is_locale_utf8(),
      .ignore_case = arguments.has("ignore-case"),
      .whole_words = arguments.has("word-regexp"),
      .whole_lines = arguments.has("line-regexp"),
      .invert = arguments.has("invert-match"),
      .binary_as_text = arguments.has("text"),
      .count_only = arguments.has("quiet") || layout.listing >= GrepLayout::Listing::kCounts,
      .find_spans = layout.as_json || layout.has_colors || layout.listing == GrepLayout::Listing::kMatches,
      .max_lines = arguments.number("max-count").value_or(UINT64_MAX),
      .lines_before = arguments.number("before-context").value_or(context),
      .lines_after = arguments.number("after-context").value_or(context),
      .all_generations = arguments.has("all-generations")};
  if (arguments.has("extended-regexp")) options.syntax = SearchOptions::Syntax::kExtended;
  if (arguments.has("fixed-strings")) options.syntax = SearchOptions::Syntax::kFixed;
  if (arguments.has("quiet") || layout.listing >= GrepLayout::Listing::kFilesWith)
    options.max_lines = std::min<std::uint64_t>(options.max_lines, 1);
  return options;
}

// grep then reads no file, and prints no counts.
bool cannot_select_a_line(const SearchOptions& options) {
  const bool matches_all = !options.patterns.empty() &&
                           std::ranges::all_of(options.patterns, &std::string::empty) &&
                           !options.whole_words && !options.whole_lines;
  return options.max_lines == 0 || (options.invert ? matches_all : options.patterns.empty());
}

std::string hint_for(Search::Shortcut shortcut) {
  constexpr std::array kHints = {
      "", "an index would make this search quicker; 'ssmar repack --index' adds one",
      "the index serves only whole words; -w would make this search quicker",
      "with -w, an index would make this search quicker; 'ssmar repack --index' adds one"};
  return kHints.at(static_cast<std::size_t>(shortcut));
}

}  // namespace

ExitStatus run_grep(Invocation& call) {
  const Arguments& arguments = call.arguments;
  const GrepLayout layout = layout_of(arguments);
  SearchOptions options = search_options(arguments, layout);
  std::vector<std::string> operands = arguments.operands();
  options.patterns = take_patterns(arguments, operands);
  options.members.assign(operands.begin() + 1, operands.end());

  call.console.forgo_progress_in_pipeline();
  Search search = ArchiveReader(archive_named(call, operands.front()), unpack_options(call)).search(options);
  if (cannot_select_a_line(options) && layout.listing != GrepLayout::Listing::kFilesWithout)
    return kNoLineInGrep;
  call.console.hint_if_slow(hint_for(search.missed_shortcut()));

  GrepPrinter printer(call.console, layout);
  const bool is_quiet = arguments.has("quiet");
  bool has_line = false;
  while (const Found* const found = search.next()) {
    has_line = has_line || found->selected_lines > 0;
    if (is_quiet && has_line) return ExitStatus::kDone;
    if (!is_quiet) printer.print(*found);
    if (layout.is_on_terminal) call.console.flush();
  }
  if (call.console.status() != ExitStatus::kDone) return kTroubleInGrep;
  return has_line ? ExitStatus::kDone : kNoLineInGrep;
}

}  // namespace ssmar::tools
