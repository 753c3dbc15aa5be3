#include "format/write/survey.h"

#include <algorithm>
#include <map>
#include <utility>

#include "format/base/errors.h"
#include "format/write/content_reader.h"

namespace ssmar::format {
namespace {

constexpr std::size_t kMaxHoles = kMaxMemberWeight / 2 / kHoleWeight;

// The smallest are stored as the zeros they read as.
void drop_surplus_holes(std::vector<Hole>& holes) {
  for (std::uint64_t least = 1024; holes.size() > kMaxHoles; least *= 2) {
    std::erase_if(holes, [&](const Hole& hole) { return hole.length < least; });
  }
}

void check_names(const std::vector<const Input*>& sorted) {
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    const Entry& before = sorted[i - 1]->entry;
    const std::string& name = sorted[i]->entry.name;
    if (before.name == name) throw Error("two members have the name " + name);
    if (before.type == EntryType::kFile && is_inside(name, before.name)) {
      throw Error("a file and a folder have the name " + before.name);
    }
  }
}

std::vector<SurveyedFile> join_hard_links(std::vector<Input> inputs, const BatchEncoder& encoder) {
  std::vector<Input*> sorted;
  for (Input& input : inputs) {
    if (input.entry.type == EntryType::kHardLink || input.entry.size == kUnknownSize ||
        (input.entry.type == EntryType::kFile && input.entry.size > 0 && !input.open)) {
      throw Error("an input must have a known size and a way to open it: " + input.entry.name);
    }
    if (prepare(input.entry, encoder)) sorted.push_back(&input);
  }
  std::sort(sorted.begin(), sorted.end(),
            [](const Input* a, const Input* b) { return PathOrder()(a->entry.name, b->entry.name); });
  check_names({sorted.begin(), sorted.end()});

  struct Known {
    std::size_t file;
    std::uint64_t weight;
  };
  std::map<std::pair<std::uint64_t, std::uint64_t>, Known> known;
  std::vector<SurveyedFile> files;
  files.reserve(sorted.size());
  for (Input* input : sorted) {
    Entry& entry = input->entry;
    if (input->identity && entry.type != EntryType::kDirectory) {
      const Known fresh{files.size(), weight_of(entry)};
      const auto [at, first] = known.try_emplace(*input->identity, fresh);
      if (!first) {
        Member& member = files[at->second.file].member;
        at->second.weight += weight_of_link(member.entry, entry.name);
        if (at->second.weight <= kMaxMemberWeight) {
          member.links.push_back(std::move(entry.name));
          continue;
        }
        at->second = fresh;
      }
    }
    const std::uint64_t size = data_size(entry);
    files.push_back({{std::move(entry), {}}, std::move(input->open), {}, size, 0});
  }
  return files;
}

std::uint64_t checksum_of(const SurveyedFile& file, const BatchEncoder& encoder) {
  RunningChecksum sum;
  if (file.size > 0) ContentReader(*file.open(), file.member.entry, encoder.tick()).hash(sum, file.size);
  return sum.value();
}

// A time can be set back, so the content is compared as well.
bool is_unchanged(const SurveyedFile& file, const Catalog& stored, const BatchEncoder& encoder) {
  const Entry& entry = file.member.entry;
  const Entry* const old = stored.find(entry.name);
  if (old == nullptr) return false;
  Entry comparable = entry;
  comparable.checksum = old->checksum;
  comparable.codec = old->codec;
  const auto is_linked = [&](const std::string& name) {
    const Entry* const link = stored.find(name);
    return link != nullptr && link->type == EntryType::kHardLink && link->link_target == entry.name;
  };
  return comparable == *old && std::all_of(file.member.links.begin(), file.member.links.end(), is_linked) &&
         (entry.type != EntryType::kFile || checksum_of(file, encoder) == old->checksum);
}

void sample(SurveyedFile& file, const BatchEncoder& encoder) {
  if (file.size == 0) return;
  Bytes start;
  ContentReader(*file.open(), file.member.entry, encoder.tick())
      .read_into(start, std::min<std::uint64_t>(file.size, codec::kContentSampleBytes));
  file.nature = encoder.options().settings.codec == codec::Codec::kStore ? Nature{codec::Content::kBinary}
                                                                         : Nature::of(start);
  file.fingerprint = checksum(start);
}

// Keeps the files for which `keep` neither returns false nor fails to read.
template <class Keep>
void sift(std::vector<SurveyedFile>& files, const BatchEncoder& encoder, Keep keep) {
  std::erase_if(files, [&](SurveyedFile& file) {
    try {
      return !keep(file);
    } catch (const IoError& error) {
      encoder.notify(Notice::Kind::kSkipped, file.member, std::generic_category().message(error.code()));
      return true;
    }
  });
}

}  // namespace

bool prepare(Entry& entry, const BatchEncoder& encoder) {
  while (entry.name.size() > 1 && entry.name.back() == '/') entry.name.pop_back();
  entry.mode &= 07777U;
  entry.checksum = 0;
  entry.codec.reset();
  if (entry.type != EntryType::kFile) {
    entry.size = 0;
    entry.holes.clear();
  }
  if (entry.type != EntryType::kSymbolicLink && entry.type != EntryType::kHardLink) entry.link_target.clear();
  if (entry.type != EntryType::kCharacterDevice && entry.type != EntryType::kBlockDevice) {
    entry.device_major = entry.device_minor = 0;
  }
  std::string_view flaw = flaw_of(entry);
  if (flaw.empty()) drop_surplus_holes(entry.holes);
  if (flaw.empty() && weight_of(entry) > kMaxMemberWeight) flaw = "its metadata comes to more than 16 MiB";
  if (!flaw.empty()) encoder.notify(Notice::Kind::kSkipped, {entry, {}}, std::string(flaw));
  return flaw.empty();
}

std::vector<SurveyedFile> survey(std::vector<Input> inputs, const Catalog* stored, BatchEncoder& encoder) {
  std::vector<SurveyedFile> files = join_hard_links(std::move(inputs), encoder);
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::size_t> alike;
  sift(files, encoder, [&](SurveyedFile& file) {
    if (stored != nullptr && is_unchanged(file, *stored, encoder)) {
      encoder.summary().unchanged += 1 + file.member.links.size();
      return false;
    }
    sample(file, encoder);
    if (file.size > codec::kContentSampleBytes) ++alike[{file.size, file.fingerprint}];
    return true;
  });
  sift(files, encoder, [&](SurveyedFile& file) {
    if (file.size > codec::kContentSampleBytes && alike[{file.size, file.fingerprint}] > 1) {
      file.fingerprint = checksum_of(file, encoder);
    }
    return true;
  });
  return files;
}

}  // namespace ssmar::format
