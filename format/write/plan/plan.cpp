#include "format/write/plan/plan.h"

#include <algorithm>
#include <tuple>

#include "format/base/arithmetic.h"
#include "format/base/checksum.h"

namespace ssmar::format {
namespace {

// With fewer full blocks than this for each shard, blocks are made smaller to keep the shards even.
constexpr std::uint64_t kLeastBlocksPerShard = 2;

void group_identical(const Survey& survey, std::uint64_t long_above, Plan& plan) {
  const std::deque<SurveyedFile>& files = survey.files();
  plan.groups.clear();
  plan.next_in_group.assign(files.size(), 0);
  std::unordered_map<std::uint64_t, std::uint32_t> open;
  for (std::uint32_t place = 0; place < files.size(); ++place) {
    const SurveyedFile& file = files[place];
    const auto joins = [&](const Group& group) {
      const Entry first = survey.inputs().entries[files[group.first].input];
      const Entry entry = survey.inputs().entries[file.input];
      return first.size == entry.size && first.holes == entry.holes &&
             group.weight + file.weight <= kMaxMemberWeight &&
             (file.size <= long_above || group.count < kMaxLongCopies);
    };
    auto index = static_cast<std::uint32_t>(plan.groups.size());
    if (file.size > 0) {
      const auto [at, first] = open.try_emplace(file.fingerprint + file.size, index);
      if (!first && !joins(plan.groups[at->second])) at->second = index;
      index = at->second;
    }
    if (index == plan.groups.size()) plan.groups.push_back({place, place});
    Group& group = plan.groups[index];
    plan.next_in_group[std::exchange(group.last, place)] = place;
    ++group.count;
    group.weight += file.weight;
  }
}

// What is wrapped is most likely text, and should share its blocks.
std::optional<codec::Content> kind_of(const SurveyedFile& file) {
  if (file.size == 0) return std::nullopt;
  return file.expansion > 1 ? codec::Content::kText : file.route.kind;
}

std::string_view extension_of(std::string_view leaf) {
  const std::size_t dot = leaf.rfind('.');
  return dot == std::string_view::npos || dot == 0 ? std::string_view() : leaf.substr(dot);
}

// Members without content come first, having no kind. Within an extension, the order of names remains.
void sort_like_beside_like(const Survey& survey, std::deque<Group>& groups, std::uint64_t long_above) {
  std::ranges::stable_sort(groups, {}, [&](const Group& group) {
    const SurveyedFile& file = survey.files()[group.first];
    return std::tuple(
        kind_of(file), file.size > long_above,
        file.size > 0 ? extension_of(survey.inputs().entries.name(file.input).leaf) : std::string_view());
  });
}

class Cutter {
 public:
  Cutter(const Survey& survey, const std::deque<Group>& groups, std::size_t aim, std::size_t limit)
      : survey_(survey), groups_(groups), aim_(aim), limit_(limit) {}

  std::vector<Step> cut() {
    for (std::size_t next = 0; next < groups_.size();) {
      next = first_of(next).size > aim_ ? cut_long(next) : cut_solid(next);
    }
    return std::move(steps_);
  }

 private:
  const SurveyedFile& first_of(std::size_t group) const { return survey_.files()[groups_[group].first]; }

  std::size_t cut_long(std::size_t group) {
    const std::uint64_t size = first_of(group).size;
    const std::size_t piece = piece_size(size, aim_);
    for (std::uint64_t offset = 0; offset < size; offset += piece) {
      steps_.push_back({group, group + 1, piece, offset, std::min<std::uint64_t>(piece, size - offset)});
    }
    return group + 1;
  }

  // Cuts the short groups of one kind, from `first` on, into blocks of nearly one size.
  std::size_t cut_solid(std::size_t first) {
    std::size_t end = first;
    std::uint64_t left = 0;
    for (std::optional<codec::Content> kind; end < groups_.size(); ++end) {
      const SurveyedFile& file = first_of(end);
      if (file.size > aim_ || (kind && kind != kind_of(file))) break;
      kind = kind_of(file);
      left += file.size;
    }
    std::uint64_t blocks = divide_up(left, aim_);
    for (std::size_t next = first; next < end; --blocks) {
      blocks = std::max({blocks, divide_up(left, limit_), std::uint64_t{1}});
      next = fill(next, end, divide_up(left, blocks));
      left -= steps_.back().bytes;
    }
    return end;
  }

  std::size_t fill(std::size_t first, std::size_t end, std::uint64_t target) {
    Step step{first, first};
    for (std::uint64_t weight = 0; step.end_group < end; ++step.end_group) {
      const std::uint64_t size = first_of(step.end_group).size;
      weight += groups_[step.end_group].weight;
      if (weight > kFullBatchWeight ||
          (step.bytes > 0 && (step.bytes + size > limit_ || step.bytes + size / 2 > target))) {
        break;
      }
      step.bytes += size;
    }
    steps_.push_back(step);
    return step.end_group;
  }

  const Survey& survey_;
  const std::deque<Group>& groups_;
  std::size_t aim_;
  std::size_t limit_;
  std::vector<Step> steps_;
};

// A reader stops at the file that it wants, so with the few large ones last, the average file comes a third
// sooner. That costs about half a percent of size, which is worth it only where the wait is long.
void put_large_files_last(const Survey& survey, const Step& step, std::deque<Group>& groups) {
  constexpr std::uint64_t kLeastStepBytes = std::uint64_t{2} << 20;
  constexpr std::ptrdiff_t kLeastFiles = 100;
  constexpr std::uint64_t kLargeAboveMeans = 3;
  const auto size_of = [&](const Group& group) { return survey.files()[group.first].size; };
  const auto begin = groups.begin() + static_cast<std::ptrdiff_t>(step.first_group);
  const auto end = groups.begin() + static_cast<std::ptrdiff_t>(step.end_group);
  const auto files = std::count_if(begin, end, [&](const Group& group) { return size_of(group) > 0; });
  if (step.bytes < kLeastStepBytes || files < kLeastFiles ||
      !codec::is_text(kind_of(survey.files()[(end - 1)->first]).value_or(codec::Content::kBinary)))
    return;
  const std::uint64_t large_above = kLargeAboveMeans * step.bytes / static_cast<std::uint64_t>(files);
  std::stable_partition(begin, end, [&](const Group& group) { return size_of(group) <= large_above; });
}

std::size_t aim_for_shards(const Survey& survey, const std::deque<Group>& groups, std::size_t block_size,
                           std::uint64_t shards) {
  std::uint64_t total = 0;
  for (const Group& group : groups) total += survey.files()[group.first].size;
  const std::uint64_t share = std::max<std::uint64_t>(divide_up(total, shards), kMinBlockBytes);
  if (shards == 1 || share >= kLeastBlocksPerShard * block_size) return block_size;
  return std::clamp(piece_size(share, block_size), kMinBlockBytes, block_size);
}

// A step goes to the shard in which its middle lies. One shard's pieces of a file become one step.
std::vector<Step> steps_of_shard(const std::vector<Step>& steps, Shard shard) {
  std::uint64_t total = 1;
  for (const Step& step : steps) total += step.bytes;
  const std::uint64_t share = divide_up(total, shard.count);
  std::vector<Step> own;
  std::uint64_t before = 0;
  for (const Step& step : steps) {
    const bool mine = (before + step.bytes / 2) / share + 1 == shard.index;
    before += step.bytes;
    if (!mine) continue;
    if (!own.empty() && own.back().first_group == step.first_group) {
      own.back().bytes += step.bytes;
    } else {
      own.push_back(step);
    }
  }
  return own;
}

// Owners may be unknown to another machine, and writing a part changes the time of its folder: neither
// counts.
std::uint64_t add_file(std::uint64_t sum, const SurveyedFile& file, const Member& member) {
  const Entry& entry = member.entry;
  const Timestamp modified = entry.type == EntryType::kFile ? entry.modified : Timestamp();
  sum = checksum_of_numbers({static_cast<std::uint64_t>(entry.type), entry.size, file.size, file.fingerprint,
                             static_cast<std::uint64_t>(modified.seconds), modified.nanoseconds},
                            sum);
  sum = checksum(as_bytes(entry.name), sum);
  for (const std::string& link : member.links) sum = checksum(as_bytes(link), sum);
  return sum;
}

std::uint64_t fingerprint_of(const Survey& survey, const Plan& plan, const std::vector<Step>& steps,
                             const codec::Settings& settings) {
  std::uint64_t sum = checksum_of_numbers(
      {static_cast<std::uint64_t>(settings.codec), static_cast<std::uint64_t>(settings.level),
       settings.prior ? 1U : 0U, static_cast<std::uint64_t>(settings.variant)});
  for (const Group& group : plan.groups) {
    sum = checksum_of_numbers({group.count}, sum);
    for (const SurveyedFile* file : plan.files_of(group, survey))
      sum = add_file(sum, *file, survey.member(*file));
  }
  for (const Step& step : steps)
    sum = checksum_of_numbers({step.first_group, step.end_group, step.bytes}, sum);
  return sum;
}

Workload workload_of(const Plan& plan, const Survey& survey, std::size_t block_size) {
  Workload workload;
  for (const Step& step : plan.steps) {
    std::uint64_t unwrapped = 0;
    for (std::size_t group = step.first_group; group < step.end_group; ++group) {
      const SurveyedFile& file = survey.files()[plan.groups[group].first];
      unwrapped += (step.piece_size > 0 ? step.bytes : file.size) * file.expansion;
    }
    workload.bytes += step.bytes;
    workload.unwrapped_bytes += unwrapped;
    workload.largest_block = std::max<std::size_t>(
        workload.largest_block,
        step.piece_size > 0 ? step.piece_size : std::min<std::uint64_t>(unwrapped, block_size));
  }
  return workload;
}

}  // namespace

std::vector<const SurveyedFile*> Plan::files_of(const Group& group, const Survey& survey) const {
  std::vector<const SurveyedFile*> files;
  for (std::uint32_t place = group.first; files.size() < group.count; place = next_in_group[place]) {
    files.push_back(&survey.files()[place]);
  }
  return files;
}

Plan make_plan(const Survey& survey, const WriteOptions& options) {
  const std::size_t block_size = options.block_bytes();
  const Shard shard = options.shard.value_or(Shard());
  Plan plan;
  group_identical(survey, block_size, plan);
  const std::size_t aim = aim_for_shards(survey, plan.groups, block_size, shard.count);
  if (aim != block_size) group_identical(survey, aim, plan);
  sort_like_beside_like(survey, plan.groups, aim);
  const std::vector<Step> steps = Cutter(survey, plan.groups, aim, block_size).cut();
  if (options.settings.codec == codec::Codec::kMix && options.settings.level != codec::Level::kMax) {
    for (const Step& step : steps) put_large_files_last(survey, step, plan.groups);
  }
  plan.steps = steps_of_shard(steps, shard);
  plan.workload = workload_of(plan, survey, block_size);
  if (options.shard) plan.fingerprint = fingerprint_of(survey, plan, steps, options.settings);
  return plan;
}

}  // namespace ssmar::format
