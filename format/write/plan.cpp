#include "format/write/plan.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "format/base/arithmetic.h"
#include "format/base/checksum.h"

namespace ssmar::format {
namespace {

// With fewer full blocks than this for each shard, blocks are made smaller to keep the shards even.
constexpr std::uint64_t kLeastBlocksPerShard = 2;

std::vector<Group> group_identical(std::vector<SurveyedFile>& files, std::uint64_t long_above) {
  std::vector<Group> groups;
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::size_t> open;
  for (SurveyedFile& file : files) {
    const std::uint64_t weight = weight_of(file.member);
    const auto joins = [&](const Group& group) {
      const Entry& first = group.first().member.entry;
      return first.size == file.member.entry.size && first.holes == file.member.entry.holes &&
             group.weight + weight <= kMaxMemberWeight &&
             (file.size <= long_above || group.files.size() < kMaxLongCopies);
    };
    std::size_t index = groups.size();
    if (file.size > 0) {
      const auto [at, first] = open.try_emplace({file.size, file.fingerprint}, index);
      if (!first && !joins(groups[at->second])) at->second = index;
      index = at->second;
    }
    if (index == groups.size()) groups.emplace_back();
    groups[index].files.push_back(&file);
    groups[index].weight += weight;
  }
  return groups;
}

std::string_view extension_of(std::string_view name) {
  name.remove_prefix(name.rfind('/') + 1);
  const std::size_t dot = name.rfind('.');
  return dot == std::string_view::npos || dot == 0 ? std::string_view() : name.substr(dot);
}

// Members without content come first, having no kind. Within an extension, the order of names remains.
void sort_like_beside_like(std::vector<Group>& groups, std::uint64_t long_above) {
  const auto key = [&](const Group& group) {
    const SurveyedFile& file = group.first();
    return std::tuple(file.nature.kind, file.size > long_above,
                      file.size > 0 ? extension_of(file.member.entry.name) : std::string_view());
  };
  std::stable_sort(groups.begin(), groups.end(),
                   [&](const Group& a, const Group& b) { return key(a) < key(b); });
}

class Cutter {
 public:
  Cutter(const std::vector<Group>& groups, std::size_t aim, std::size_t limit)
      : groups_(groups), aim_(aim), limit_(limit) {}

  std::vector<Step> cut() {
    for (std::size_t next = 0; next < groups_.size();) {
      next = groups_[next].first().size > aim_ ? cut_long(next) : cut_solid(next);
    }
    return std::move(steps_);
  }

 private:
  std::size_t cut_long(std::size_t group) {
    const std::uint64_t size = groups_[group].first().size;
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
      const SurveyedFile& file = groups_[end].first();
      if (file.size > aim_ || (kind && kind != file.nature.kind)) break;
      kind = file.nature.kind;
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
      const std::uint64_t size = groups_[step.end_group].first().size;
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

  const std::vector<Group>& groups_;
  std::size_t aim_;
  std::size_t limit_;
  std::vector<Step> steps_;
};

std::size_t aim_for_shards(const std::vector<Group>& groups, std::size_t block_size, std::uint64_t shards) {
  std::uint64_t total = 0;
  for (const Group& group : groups) total += group.first().size;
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

std::uint64_t add_numbers(std::uint64_t sum, std::initializer_list<std::uint64_t> numbers) {
  Bytes fields;
  for (const std::uint64_t number : numbers) append_fixed(fields, number);
  return checksum(fields, sum);
}

// Owners may be unknown to another machine, and writing a part changes the time of its folder: neither
// counts.
std::uint64_t add_file(std::uint64_t sum, const SurveyedFile& file) {
  const Entry& entry = file.member.entry;
  const Timestamp modified = entry.type == EntryType::kFile ? entry.modified : Timestamp();
  sum = add_numbers(sum, {static_cast<std::uint64_t>(entry.type), entry.size, file.size, file.fingerprint,
                          static_cast<std::uint64_t>(modified.seconds), modified.nanoseconds});
  sum = checksum(as_bytes(entry.name), sum);
  for (const std::string& link : file.member.links) sum = checksum(as_bytes(link), sum);
  return sum;
}

std::uint64_t fingerprint_of(const std::vector<Group>& groups, const std::vector<Step>& steps,
                             const codec::Settings& settings) {
  std::uint64_t sum =
      add_numbers(0, {static_cast<std::uint64_t>(settings.codec), static_cast<std::uint64_t>(settings.level),
                      settings.prior ? 1U : 0U, static_cast<std::uint64_t>(settings.variant)});
  for (const Group& group : groups) {
    sum = add_numbers(sum, {group.files.size()});
    for (const SurveyedFile* file : group.files) sum = add_file(sum, *file);
  }
  for (const Step& step : steps) sum = add_numbers(sum, {step.first_group, step.end_group, step.bytes});
  return sum;
}

}  // namespace

Plan make_plan(std::vector<SurveyedFile>& files, const BatchEncoder& encoder) {
  const std::size_t block_size = encoder.block_size();
  const Shard shard = encoder.options().shard.value_or(Shard());
  Plan plan{group_identical(files, block_size), {}};
  const std::size_t aim = aim_for_shards(plan.groups, block_size, shard.count);
  if (aim != block_size) plan.groups = group_identical(files, aim);
  sort_like_beside_like(plan.groups, aim);
  const std::vector<Step> steps = Cutter(plan.groups, aim, block_size).cut();
  plan.steps = steps_of_shard(steps, shard);
  if (encoder.options().shard)
    plan.fingerprint = fingerprint_of(plan.groups, steps, encoder.options().settings);
  return plan;
}

}  // namespace ssmar::format
