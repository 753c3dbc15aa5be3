// ssmar-bench: ssmar beside other compressors.
#include "codec/errors.h"
#include "format/disk/output_file.h"
#include "tools/bench/chart.h"
#include "tools/bench/measure.h"
#include "tools/bench/report.h"
#include "tools/cli/arguments.h"
#include "tools/cli/help.h"
#include "tools/cli/suggest.h"
#include "tools/status.h"
#include "tools/system/console.h"
#include "tools/system/signals.h"
#include "tools/text/split.h"

namespace ssmar::bench {
namespace {

constexpr unsigned kMostRounds = 1000;

tools::Command description() {
  const auto option = [](std::string_view name, char letter, std::string_view value, std::string_view help) {
    return tools::Option{name, letter, value, help};
  };
  return {
      .name = "ssmar-bench",
      .operands = "PATH...",
      .fewest_operands = 1,
      .most_operands = tools::Command::kAny,
      .summary = {},
      .details =
          "Packs and unpacks each file at or under the PATHs with ssmar's levels and with other compressors, "
          "in turns and on one thread, and checks that it comes back. Prints sizes, times and peak memory, "
          "and writes them as JSON and as an SVG chart. A compressor that is not installed is left out.",
      .options = {option("tools", 0, "LIST",
                         "Run only these, separated by commas: ssmar-fastest, ssmar-fast, ssmar-default, "
                         "ssmar-max, xz, zstd, bzip3, ppmd, zpaq, and ssmar-paper, which runs only when "
                         "named. With --folders the peers are "
                         "tar-xz, tar-zstd, tar-zstd-9, tar-bzip3, 7zip and zpaq."),
                  option("folders", 0, "", "Pack each PATH, a folder, as a whole."),
                  option("rounds", 0, "N",
                         "Repeat everything N times and keep the shortest times (default: 1)."),
                  option("exclude", 0, "GLOB", "Leave out files with such a name. May be repeated."),
                  option("chart", 0, "NAME",
                         "Below the total, also chart this file or folder alone. May be repeated."),
                  option("output", 'o', "PREFIX", "Write PREFIX.json and PREFIX.svg (default: ssmar-bench)."),
                  option("ssmar", 0, "FILE", "The ssmar to measure (default: the one beside this program)."),
                  option("quiet", 'q', "", "Do not say which file is being measured."),
                  option("help", 'h', "", "Show this help."), option("version", 0, "", "Show the version.")},
      .examples = {{"ssmar-bench corpus", "Measure everything once."},
                   {"ssmar-bench --folders logs mail", "Measure two folders, each as one archive."},
                   {"ssmar-bench --tools ssmar-default,zpaq --rounds 3 book.txt",
                    "Compare two on one file."}},
  };
}

std::vector<Contender> named_contenders(const std::vector<Contender>& all, const std::string& list) {
  std::vector<std::string> known;
  known.reserve(all.size());
  for (const Contender& contender : all) known.push_back(contender.name);
  const std::vector<std::string_view> names = tools::split(list, ',');
  for (const std::string_view name : names) {
    if (std::count(known.begin(), known.end(), name) == 0) {
      throw tools::UsageError("--tools has no '" + std::string(name) + "'" +
                              tools::did_you_mean(std::string(name), known));
    }
  }
  std::vector<Contender> chosen;
  for (const Contender& contender : all) {
    if (std::count(names.begin(), names.end(), contender.name) == 0) continue;
    if (const std::string missing = missing_program(contender); !missing.empty())
      throw Error(missing + " is not installed");
    chosen.push_back(contender);
  }
  return chosen;
}

std::vector<Contender> installed_contenders(std::vector<Contender> all, tools::Console& console) {
  std::erase_if(all, [&](const Contender& contender) {
    if (!contender.runs_by_default) return true;
    const std::string missing = missing_program(contender);
    if (missing.empty()) return false;
    console.error(missing + " is not installed; leaving out " + contender.label);
    return true;
  });
  return all;
}

std::vector<std::size_t> samples_named(const std::vector<std::string>& names,
                                       const std::vector<Sample>& samples) {
  std::vector<std::size_t> indices;
  for (const std::string& name : names) {
    const auto found = std::ranges::find(samples, name, &Sample::name);
    if (found == samples.end() || found->bytes == 0)
      throw tools::UsageError("--chart: nothing named '" + name + "' has content to measure");
    indices.push_back(static_cast<std::size_t>(found - samples.begin()));
  }
  return indices;
}

void complete(format::OutputFile& file, const std::string& text) {
  file.sink().write(as_bytes(text));
  file.commit();
}

void benchmark(const tools::Arguments& arguments, tools::Console& console) {
  const auto rounds = static_cast<unsigned>(arguments.number("rounds", 1, kMostRounds).value_or(1));
  arguments.forbid_together("folders", "exclude");
  const bool of_folders = arguments.has("folders");
  const auto all = all_contenders(anchored(arguments.text("ssmar").value_or(beside_this_program("ssmar"))),
                                  of_folders ? SampleKind::kFolder : SampleKind::kSingleFile);
  const auto list = arguments.text("tools");
  const auto contenders = list ? named_contenders(all, *list) : installed_contenders(all, console);
  if (contenders.empty()) throw tools::UsageError("there is no tool to run");
  const auto samples = of_folders ? folder_samples(arguments.operands())
                                  : find_samples(arguments.operands(), arguments.all("exclude"));
  if (std::all_of(samples.begin(), samples.end(), [](const Sample& sample) { return sample.bytes == 0; })) {
    throw Error("there is nothing to measure: no file with content was found");
  }

  const std::vector<std::size_t> shown_alone = samples_named(arguments.all("chart"), samples);

  const std::string prefix = arguments.text("output").value_or("ssmar-bench");
  // Opened now, so that a wrong path does not cost the whole run.
  format::OutputFile json_file(tools::throw_if_interrupted);
  format::OutputFile chart_file(tools::throw_if_interrupted);
  json_file.create(prefix + ".json", format::IfExists::kReplace);
  chart_file.create(prefix + ".svg", format::IfExists::kReplace);

  const Results results =
      measure(samples, contenders, rounds, [&](const std::string& step) { console.notice(step); });
  console.print(tables(results));
  console.flush();
  complete(json_file, json(results));
  complete(chart_file, chart(results, shown_alone));
  console.notice("wrote " + prefix + ".json and " + prefix + ".svg");
}

void run_bench(const std::vector<std::string>& words, tools::Console& console) {
  const tools::Command command = description();
  const tools::Arguments arguments(command, words);
  if (arguments.has("quiet")) console.set_verbosity(tools::Verbosity::kQuiet);
  if (arguments.has("help")) {
    const std::string help = tools::command_help(command);
    console.print("Usage: " + help.substr(help.find(command.name)));
  } else if (arguments.has("version")) {
    console.print(tools::version_line() + '\n');
  } else {
    benchmark(arguments, console);
  }
  console.flush();
}

tools::ExitStatus run(const std::vector<std::string>& words) {
  tools::Console console;
  try {
    run_bench(words, console);
    return tools::ExitStatus::kDone;
  } catch (const tools::UsageError& error) {
    console.error(std::string(error.what()) + " (see 'ssmar-bench --help')");
    return tools::ExitStatus::kUsage;
  } catch (const std::exception& error) {
    tools::die_if_interrupted();
    console.error(error.what());
    return tools::ExitStatus::kFailed;
  }
}

}  // namespace
}  // namespace ssmar::bench

int main(int argc, char** argv) {
  ssmar::tools::catch_signals();
  return static_cast<int>(ssmar::bench::run({argv + 1, argv + argc}));
}
