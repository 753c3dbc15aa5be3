#include "format/read/handover.h"

#include <algorithm>
#include <array>
#include <utility>

#include "format/base/arithmetic.h"

namespace ssmar::format {

void FileOutput::skip(std::uint64_t count) {
  const Bytes zeros(std::min<std::uint64_t>(count, std::uint64_t{1} << 16));
  while (count > 0) {
    const ByteView step = ByteView(zeros).first(std::min<std::uint64_t>(count, zeros.size()));
    write(step);
    count -= step.size();
  }
}

void Handover::create(Member member) {
  Entry& entry = member.entry;
  if (entry.type == EntryType::kHardLink && !seen(entry.link_target)) {
    unreachable_.push_back(entry.name);
    return;
  }
  if (entry.type == EntryType::kHardLink) entry.size = handed_.at(entry.link_target);
  if (entry.type != EntryType::kDirectory) withdraw_content_of(entry.name);
  consumer_.create(entry, seen(entry.name));
  note_with_links(member);
}

void Handover::withdraw(const std::string& name, EntryType successor) {
  if (successor != EntryType::kDirectory) withdraw_content_of(name);
  if (handed_.erase(name) > 0) consumer_.remove(name);
}

void Handover::withdraw_content_of(const std::string& name) {
  const auto first = handed_.upper_bound(name);
  const auto end =
      std::find_if(first, handed_.end(), [&](const auto& other) { return !is_inside(other.first, name); });
  for (auto inside = end; inside != first;) consumer_.remove((--inside)->first);
  handed_.erase(first, end);
}

// A link to a declined name would lead to whatever stands there, so the next name takes the content.
void Handover::open(Member member) {
  const std::uint64_t size = member.entry.size == kUnknownSize ? 0 : member.entry.size;
  limits_.check_total_size(saturating_add(total_size_, size));
  const auto offer = [&] {
    std::unique_ptr<FileOutput> taken = consumer_.open(member.entry, seen(member.entry.name));
    if (!taken && from_pipe_) handed_[member.entry.name] = size;
    return taken;
  };
  std::unique_ptr<FileOutput> output = offer();
  auto link = member.links.begin();
  for (; !output && link != member.links.end(); ++link) {
    member.entry.name = std::move(*link);
    output = offer();
  }
  if (!output) return;
  member.links.erase(member.links.begin(), link);
  count(size);
  open_.push_back({std::move(member), std::move(output)});
}

void Handover::write(ByteView data) {
  for (OpenFile& file : open_) {
    const std::vector<Hole>& holes = file.member.entry.holes;
    if (file.member.entry.size == kUnknownSize) count(data.size());
    for (ByteView rest = data;;) {
      const Hole* const hole = file.next_hole < holes.size() ? &holes[file.next_hole] : nullptr;
      const std::size_t length =
          hole != nullptr ? std::min<std::uint64_t>(rest.size(), hole->offset - file.position) : rest.size();
      if (length > 0) file.output->write(rest.first(length));
      rest = rest.subspan(length);
      file.position += length;
      if (hole == nullptr || hole->offset != file.position) break;
      file.output->skip(hole->length);
      file.position += hole->length;
      ++file.next_hole;
    }
  }
}

void Handover::finish_files() {
  write({});  // a file may be all holes
  for (OpenFile& file : open_) {
    withdraw_content_of(file.member.entry.name);
    file.output->finish();
    file.output.reset();
    file.member.entry.size = file.position;
    note_with_links(file.member);
  }
  open_.clear();
}

void Handover::note_with_links(const Member& member) {
  if (from_pipe_) handed_[member.entry.name] = member.entry.size;
  for (const std::string& name : member.links) {
    withdraw_content_of(name);
    consumer_.create(member.link_entry(name), seen(name));
    if (from_pipe_) handed_[name] = member.entry.size;
  }
}

void Handover::count(std::uint64_t bytes) {
  total_size_ = saturating_add(total_size_, bytes);
  limits_.check_total_size(total_size_);
}

}  // namespace ssmar::format
