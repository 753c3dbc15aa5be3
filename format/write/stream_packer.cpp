#include "format/write/stream_packer.h"

#include <algorithm>
#include <utility>

#include "format/write/long_file.h"
#include "format/write/survey.h"

namespace ssmar::format {
namespace {

constexpr std::size_t kWaitingBlocks = 2;

[[noreturn]] void ended_early(const Entry& entry) {
  throw Error("the content of " + entry.name + " ends early");
}

}  // namespace

StreamPacker::StreamPacker(BatchEncoder& encoder)
    : encoder_(encoder),
      batches_(codec::kContentKinds + 1, SolidBatch(encoder)),
      fillings_(batches_.size(), 1) {}

void StreamPacker::add(Entry entry, Source* content) {
  if (!prepare(entry, encoder_)) return;
  const bool link = entry.type == EntryType::kHardLink;
  if (link && entry.link_target == entry.name && names_.contains(entry.name)) return;
  flush_older(entry.name);
  if (link) {
    add_link(std::move(entry));
  } else if (entry.type == EntryType::kFile && content != nullptr) {
    add_file(std::move(entry), *content);
  } else {
    if (entry.size > 0) ended_early(entry);
    add_whole({std::move(entry), {}}, {}, {});
  }
}

// Batches of different kinds leave in any order, but a name must come after an older version of itself, and
// after a file that it lies inside: readers let the later one win.
void StreamPacker::flush_older(const std::string& name) {
  auto older = names_.upper_bound(name);
  if (older == names_.begin() || !is_waiting((--older)->second)) return;
  if (older->first == name || (older->second.linkable && is_inside(name, older->first)))
    flush(older->second.batch);
}

void StreamPacker::add_file(Entry entry, Source& content) {
  ContentReader data(content, entry, encoder_.tick());
  const std::uint64_t size = data_size(entry);
  const std::size_t block = encoder_.block_size();
  const bool known = size != kUnknownSize;
  Bytes start;
  data.read_into(start, std::min<std::uint64_t>(size, block + 1));
  if (start.size() > block) {
    add_long_file({std::move(entry), {}}, data, std::move(start),
                  known ? piece_size(size, block) : block / 2 * 2);
    return;
  }
  if (known && start.size() < size) ended_early(entry);
  if (!known) entry.size = start.size();
  Nature nature = Nature::of(start);
  if (!known && nature.kind <= codec::Content::kBinary) nature = {codec::classify(start), true};
  add_whole({std::move(entry), {}}, start, nature);
}

// One byte more than a piece is always read, to know whether that piece is the last.
void StreamPacker::add_long_file(Member member, ContentReader& data, Bytes piece, std::size_t piece_bytes) {
  const Entry entry = member.entry;
  Nature nature = Nature::of(piece);
  nature.mixed = nature.mixed || entry.size == kUnknownSize;
  flush(0);
  LongFile file(encoder_, {std::move(member)}, nature);
  std::uint64_t done = 0;
  while (piece.size() > piece_bytes) {
    Bytes next;
    next.reserve(piece_bytes + 1);
    append(next, ByteView(piece).subspan(piece_bytes));
    piece.resize(piece_bytes);
    file.add(std::exchange(piece, std::move(next)), false);
    done += piece_bytes;
    if (piece.size() <= piece_bytes) data.read_into(piece, piece_bytes + 1 - piece.size());
  }
  if (entry.size != kUnknownSize && done + piece.size() < data_size(entry)) ended_early(entry);
  file.add(std::move(piece), true);
  names_[entry.name] = {.linkable = true, .place = {}};
}

void StreamPacker::add_link(Entry entry) {
  const auto found = names_.find(entry.link_target);
  if (found == names_.end() || !found->second.linkable) {
    encoder_.notify(Notice::Kind::kSkipped, {entry, {}}, "it is a hard link to no file that came before it");
    return;
  }
  const Name target = found->second;
  if (is_waiting(target)) {
    if (batches_[target.batch].add_link(target.place, entry.name)) {
      names_[entry.name] = target;
      encoder_.count({std::move(entry), {}});
      return;
    }
    flush(target.batch);
  }
  add_whole({std::move(entry), {}}, {}, {});
}

void StreamPacker::add_whole(Member member, ByteView content, Nature nature) {
  const std::size_t batch = content.empty() || !nature.kind ? 0 : static_cast<std::size_t>(*nature.kind) + 1;
  Name& name = names_[member.entry.name];
  const bool linkable = member.entry.type != EntryType::kDirectory;
  while (true) {
    if (const auto place = batches_[batch].add(member, content, nature)) {
      name = {linkable, batch, fillings_[batch], *place};
      break;
    }
    flush(batch);
  }
  bound_memory();
}

void StreamPacker::bound_memory() {
  std::size_t total = 0;
  std::size_t largest = 0;
  for (std::size_t i = 0; i < batches_.size(); ++i) {
    total += batches_[i].plain_size();
    if (batches_[i].plain_size() > batches_[largest].plain_size()) largest = i;
  }
  if (total > kWaitingBlocks * encoder_.block_size()) flush(largest);
}

// Members without content always leave first, so a link among them never finds a newer target than its own.
void StreamPacker::flush(std::size_t batch) {
  for (const std::size_t leaving : {std::size_t{0}, batch}) {
    batches_[leaving].flush();
    ++fillings_[leaving];
  }
}

void StreamPacker::flush() {
  for (std::size_t batch = 1; batch < batches_.size(); ++batch) flush(batch);
}

}  // namespace ssmar::format
