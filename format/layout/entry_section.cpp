#include "format/layout/entry_section.h"

#include <algorithm>
#include <numeric>

#include "format/base/arithmetic.h"
#include "format/base/checksum.h"
#include "format/base/errors.h"
#include "format/layout/entry_table.h"

namespace ssmar::format {
namespace {

constexpr unsigned kWoven = 0x08;  // beside the role, in the body's first byte
constexpr std::size_t kLeastWorthPacking = 96;

bool is_piece(Role role) { return role != Role::kWhole && role != Role::kAbandoned; }
bool has_offset(Role role) { return role == Role::kMiddle || role == Role::kLast; }

Bytes write_body(const Batch& batch) {
  Bytes body{
      static_cast<std::uint8_t>(static_cast<unsigned>(batch.role) | (batch.runs.empty() ? 0 : kWoven))};
  if (is_piece(batch.role)) append_varint(body, batch.items.front().length);
  if (has_offset(batch.role)) append_varint(body, batch.offset);
  if (batch.role == Role::kLast) append_fixed(body, batch.file_checksum);
  if (!batch.runs.empty()) append_varint(body, batch.runs.size());
  for (const std::uint32_t run : batch.runs) append_varint(body, run);
  write_entry_table(batch.items, body);
  return body;
}

std::uint32_t read_length(ByteReader& in) {
  const std::uint64_t length = in.varint();
  require(length > 0 && length <= codec::kMaxBlockBytes, "a piece has an impossible length");
  return static_cast<std::uint32_t>(length);
}

void measure_whole_items(Batch& batch) {
  std::uint64_t total = 0;
  for (Item& item : batch.items) {
    item.length = data_size(item.members.front().entry);
    total = saturating_add(total, item.length);
  }
  require(total <= codec::kMaxBlockBytes, "its files come to more than a block can hold");
}

void measure_piece(Batch& batch, std::uint64_t length) {
  Item& item = batch.items.front();
  const Entry& entry = item.members.front().entry;
  item.length = length;
  require(batch.items.size() == 1 && entry.type == EntryType::kFile, "a piece is not of one file");
  if (batch.role == Role::kFirst) {
    require(item.members.size() <= kMaxLongCopies, "a long file has too many copies");
    require(length < data_size(entry), "a first piece is no shorter than its file");
  } else {
    require(item.members == Batch::continuing(batch.role, entry.name).items.front().members,
            "a later piece has more than a name");
    require(batch.offset <= std::numeric_limits<std::int64_t>::max() - length, "a piece lies out of range");
  }
}

Batch read_body(ByteView body, std::uint64_t allowance, const Limits& limits) {
  ByteReader in(body);
  Batch batch;
  const unsigned form = in.fixed<std::uint8_t>();
  batch.role = static_cast<Role>(form & ~kWoven);
  require(batch.role <= Role::kAbandoned, "its role is unknown");
  const std::uint64_t length = is_piece(batch.role) ? read_length(in) : 0;
  if (has_offset(batch.role)) batch.offset = in.varint();
  if (batch.role == Role::kLast) batch.file_checksum = in.fixed<std::uint64_t>();
  if ((form & kWoven) != 0) {
    const std::uint64_t runs = in.varint();
    require(runs >= 2 && runs <= allowance / kRunWeight, "it has an impossible number of runs");
    allowance -= runs * kRunWeight;
    while (batch.runs.size() < runs) batch.runs.push_back(read_length(in));
  }
  batch.items = read_entry_table(in, allowance, limits);
  require(!batch.items.empty(), "it has no entries");
  if (batch.role == Role::kWhole) {
    measure_whole_items(batch);
  } else {
    measure_piece(batch, length);
  }
  require(batch.runs.empty() ||
              std::accumulate(batch.runs.begin(), batch.runs.end(), std::uint64_t{0}) == batch.plain_size(),
          "its runs do not add up to its files");
  return batch;
}

Bytes unpack_body(ByteView block, std::uint64_t allowance) {
  const auto header = codec::BlockHeader::read(block);
  require(header.codec == codec::Codec::kXz, "it is packed with a codec other than xz");
  require(header.plain_size <= allowance, "it declares more than its size allows");
  return codec::decode_block(block);
}

}  // namespace

Bytes write_entry_section(const Batch& batch) {
  const Bytes body = write_body(batch);
  Bytes packed;
  if (body.size() >= kLeastWorthPacking) {
    packed = codec::encode_block(body, codec::Content::kText, {.codec = codec::Codec::kXz});
  }
  const bool pack = !packed.empty() && packed.size() < body.size();
  const Bytes& stored = pack ? packed : body;

  Bytes payload;
  append_varint(payload, stored.size() * 2 + (pack ? 1 : 0));
  append(payload, stored);
  std::uint64_t weight = kRunWeight * batch.runs.size();
  for (const Item& item : batch.items) {
    if (item.length > 0) append_fixed(payload, item.checksum);
    for (const Member& member : item.members) weight += weight_of(member);
  }
  const std::uint64_t least = divide_up(std::max<std::uint64_t>(weight, body.size()), kWeightPerStoredByte);
  if (payload.size() < least) payload.resize(least);
  return payload;
}

Batch read_entry_section(ByteView payload, const Limits& limits) {
  const std::uint64_t allowance = std::min(kMaxBatchWeight, kWeightPerStoredByte * payload.size());
  ByteReader in(payload);
  const std::uint64_t form = in.varint();
  const ByteView stored = in.take(form / 2);
  Batch batch = form % 2 == 0 ? read_body(stored, allowance, limits)
                              : read_body(unpack_body(stored, allowance), allowance, limits);
  const std::uint64_t of_nothing = checksum({});
  for (Item& item : batch.items) item.checksum = item.length > 0 ? in.fixed<std::uint64_t>() : of_nothing;
  require(std::all_of(in.rest().begin(), in.rest().end(), [](std::uint8_t byte) { return byte == 0; }),
          "its padding is not zero");
  return batch;
}

}  // namespace ssmar::format
