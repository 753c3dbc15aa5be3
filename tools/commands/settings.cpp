#include "tools/commands/settings.h"

#include <algorithm>

#include "format/base/machine.h"
#include "tools/basics.h"
#include "tools/system/signals.h"
#include "tools/text/advice.h"
#include "tools/text/quantities.h"

namespace ssmar::tools {
namespace {

constexpr std::uint64_t kMostThreads = 4096;
constexpr std::uint64_t kMostShards = 1'000'000;

template <class Choice>
void choose(const std::optional<std::string>& typed, std::initializer_list<Choice> choices, Choice& setting) {
  for (const Choice choice : choices) {
    if (typed == codec::name_of(choice)) setting = choice;
  }
}

codec::Settings codec_settings(const Arguments& arguments) {
  using codec::Codec, codec::Level, codec::Variant;
  codec::Settings settings;
  choose(arguments.text("codec"), {Codec::kMix, Codec::kPaper, Codec::kXz, Codec::kStore}, settings.codec);
  choose(arguments.text("level"), {Level::kFast, Level::kDefault, Level::kMax}, settings.level);
  choose(arguments.text("variant"), {Variant::kCount, Variant::kNgram, Variant::kSsm, Variant::kFull},
         settings.variant);
  settings.prior = !arguments.has("no-prior");
  if (arguments.has("variant") && settings.codec != Codec::kPaper)
    throw UsageError("--variant needs --codec paper");
  return settings;
}

format::Limits limits(const Arguments& arguments) {
  format::Limits set;
  set.block_size = arguments.size("max-block-size").value_or(set.block_size);
  set.model_memory = arguments.size("max-model-memory").value_or(set.model_memory);
  set.entries = arguments.number("max-entries").value_or(set.entries);
  set.name_length = arguments.size("max-name-length").value_or(set.name_length);
  set.path_depth = arguments.number("max-depth").value_or(set.path_depth);
  set.total_size = arguments.size("max-size").value_or(set.total_size);
  return set;
}

format::Resources resources(const Invocation& call) {
  format::Resources set = format::available_resources();
  const auto threads = static_cast<unsigned>(call.arguments.number("threads", 0, kMostThreads).value_or(0));
  if (threads > 0) set.threads = threads;
  set.memory = call.arguments.size("memory", 1).value_or(set.memory);
  set.progress = [&console = call.console](const format::Progress& now) { console.progress(now); };
  return set;
}

void show_notice(Console& console, const format::Notice& notice) {
  using Kind = format::Notice::Kind;
  const std::string message = notice.message() + advice_for(notice.remedy);
  notice.kind == Kind::kRemark ? console.notice(message) : console.skipped(message);
}

}  // namespace

format::ReadOptions read_options(const Invocation& call) {
  const auto as_of = call.arguments.number("as-of", 1, std::numeric_limits<std::uint32_t>::max());
  return {limits(call.arguments), resources(call), static_cast<std::uint32_t>(as_of.value_or(0)), false,
          call.keys};
}

format::Observer observer_for(Console& console) {
  return {[&console](const format::Notice& notice) { show_notice(console, notice); },
          [&console](const std::string& name) { console.member(name); }, throw_if_interrupted};
}

format::WriteOptions write_options(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  format::WriteOptions options;
  options.settings = codec_settings(arguments);
  options.block_size =
      arguments.size("block-size", format::kMinBlockBytes, codec::kMaxBlockBytes).value_or(0);
  options.recovery_percent = recovery_option(arguments);
  options.verify = arguments.has("verify");
  options.unwrap = !arguments.has("no-unwrap");
  options.find_repeats = !arguments.has("no-dedup");
  options.shard = shard_option(arguments);
  options.resources = resources(call);
  options.limits = limits(arguments);
  options.observer = observer_for(call.console);
  return options;
}

std::optional<format::Shard> shard_option(const Arguments& arguments) {
  const auto typed = arguments.text("shard");
  if (!typed) return {};
  const auto index = parse_number(parent_of(*typed));
  const auto count = parse_number(leaf_of(*typed));
  if (!index || !count || *index == 0 || *index > *count || *count > kMostShards) {
    arguments.reject("shard", "I/N, such as 2/8, with I from 1 to N and N up to " + with_commas(kMostShards));
  }
  return format::Shard{static_cast<std::uint32_t>(*index), static_cast<std::uint32_t>(*count)};
}

unsigned recovery_option(const Arguments& arguments) {
  std::string typed = arguments.text("recovery").value_or("0");
  if (typed.ends_with('%')) typed.pop_back();
  const auto percent = parse_number(typed);
  if (!percent || *percent > format::kMaxRecoveryPercent) {
    arguments.reject("recovery", "a whole percentage up to " + std::to_string(format::kMaxRecoveryPercent));
  }
  return static_cast<unsigned>(*percent);
}

format::Exclusions exclusion_options(const Arguments& arguments) {
  format::Exclusions exclusions;
  for (const std::string& pattern : arguments.all("exclude")) exclusions.add(pattern);
  if (arguments.has("exclude-vcs")) exclusions.add_version_control();
  return exclusions;
}

IfExists force_option(const Arguments& arguments) {
  return arguments.has("force") ? IfExists::kReplace : IfExists::kRefuse;
}

format::Entry stream_entry(const Arguments& arguments, const std::string& default_name) {
  const std::string typed = arguments.text("name").value_or(default_name);
  format::Entry entry;
  entry.name = relative_name(typed);
  if (entry.name.empty() || has_parent_step(typed) || typed.starts_with('/') || typed.ends_with('/')) {
    arguments.reject("name", "a relative file name without '..'");
  }
  entry.mode = 0644;
  entry.size = format::kUnknownSize;
  return entry;
}

void warn_of_long_run(Console& console, const format::WriteOptions& options, std::uint64_t bytes) {
  constexpr double kSecondsPerMegabyte = 30;  // on one thread
  constexpr double kSerialShare = 0.25;
  constexpr double kLongSeconds = 10;
  const codec::Settings& settings = options.settings;
  const bool runs_mamba =
      settings.variant == codec::Variant::kSsm || settings.variant == codec::Variant::kFull;
  if (settings.codec != codec::Codec::kPaper || !runs_mamba) return;

  const double rate = kSecondsPerMegabyte * (kSerialShare + (1 - kSerialShare) / options.resources.threads);
  const double seconds = rate * static_cast<double>(bytes) / 1e6 / (options.shard ? options.shard->count : 1);
  if (seconds < kLongSeconds) return;
  const std::string expected = bytes == format::kUnknownSize
                                   ? format_duration(rate) + " for each megabyte of text"
                                   : format_duration(seconds) + " if all of this is text";
  console.notice("warning: the paper codec will take about " + expected +
                 ", and at least as long to unpack; the default codec is much faster");
}

void report_totals(Console& console, const format::WriteSummary& summary) {
  console.notice(counted(summary.files, "file") + ", " + counted(summary.plain_bytes, "byte") + " in, " +
                 counted(summary.archive_bytes, "byte") + " out, ratio " +
                 format_ratio(summary.plain_bytes, summary.archive_bytes) + ", " +
                 format_duration(console.seconds_elapsed()) +
                 (summary.unchanged == 0 ? "" : "; " + with_commas(summary.unchanged) + " unchanged") +
                 (summary.removed == 0 ? "" : "; " + with_commas(summary.removed) + " gone"));
}

}  // namespace ssmar::tools
