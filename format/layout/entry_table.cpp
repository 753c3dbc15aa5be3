#include "format/layout/entry_table.h"

#include <algorithm>
#include <array>
#include <utility>

#include "format/base/errors.h"
#include "format/layout/fields.h"

namespace ssmar::format {
namespace {

enum Column : std::uint8_t { kKinds, kNames, kSizes, kAccess, kSeconds, kNanoseconds, kExtras, kColumns };

// A row's byte in the kinds column.
constexpr unsigned kTypeBits = 0x07;
constexpr unsigned kCopy = 0x08;  // has the content of the member before
constexpr unsigned kLink = 0x10;  // another name of the member before; no other bit is set
constexpr unsigned kNewOwner = 0x20;
constexpr unsigned kHasExtras = 0x40;

std::uint32_t narrow(std::uint64_t value) {
  require(value <= std::numeric_limits<std::uint32_t>::max(), "a number does not fit in 32 bits");
  return static_cast<std::uint32_t>(value);
}

// What the next row is told apart from.
struct LastRow {
  std::string name;
  Owner owner;
  std::uint64_t seconds = 0;
  std::uint64_t nanoseconds = 0;
};

class TableWriter {
 public:
  void add(const Member& member, bool copy) {
    add_entry(member.entry, copy);
    for (const std::string& link : member.links) {
      columns_[kKinds].push_back(kLink);
      add_name(link);
    }
  }

  void write(Bytes& out) const {
    for (const Bytes& column : std::span(columns_).first(kExtras)) append_varint(out, column.size());
    for (const Bytes& column : columns_) append(out, column);
  }

 private:
  void add_name(const std::string& name) {
    const auto differing =
        std::mismatch(name.begin(), name.end(), last_.name.begin(), last_.name.end()).first;
    const auto shared = static_cast<std::size_t>(differing - name.begin());
    append_varint(columns_[kNames], last_.name.size() - shared);
    append(columns_[kNames], as_bytes(name).subspan(shared));
    columns_[kNames].push_back(0);
    last_.name = name;
  }

  void add_entry(const Entry& entry, bool copy) {
    const bool new_owner = entry.owner != last_.owner;
    const bool extras = !entry.holes.empty() || !entry.attributes.empty() || !entry.access_acl.empty() ||
                        !entry.default_acl.empty();
    columns_[kKinds].push_back(static_cast<std::uint8_t>(static_cast<unsigned>(entry.type) |
                                                         (copy ? kCopy : 0) | (new_owner ? kNewOwner : 0) |
                                                         (extras ? kHasExtras : 0)));
    add_name(entry.name);
    if (entry.type == EntryType::kFile && !copy) append_varint(columns_[kSizes], entry.size + 1);
    append_varint(columns_[kAccess], entry.mode);
    if (new_owner) add_owner(entry.owner);
    append_step(columns_[kSeconds], last_.seconds, static_cast<std::uint64_t>(entry.modified.seconds));
    append_step(columns_[kNanoseconds], last_.nanoseconds, entry.modified.nanoseconds);
    if (has_target(entry.type)) append_text(columns_[kExtras], entry.link_target);
    if (is_device(entry.type)) {
      append_varint(columns_[kExtras], entry.device_major);
      append_varint(columns_[kExtras], entry.device_minor);
    }
    if (extras) add_extras(entry);
  }

  void add_owner(const Owner& owner) {
    Bytes& out = columns_[kAccess];
    append_varint(out, owner.user_id);
    append_varint(out, owner.group_id);
    append_text(out, owner.user);
    append_text(out, owner.group);
    last_.owner = owner;
  }

  void add_extras(const Entry& entry) {
    Bytes& out = columns_[kExtras];
    append_varint(out, entry.holes.size());
    std::uint64_t end = 0;
    for (const Hole& hole : entry.holes) {
      append_varint(out, hole.offset - end);
      append_varint(out, hole.length);
      end = hole.offset + hole.length;
    }
    append_varint(out, entry.attributes.size());
    for (const ExtendedAttribute& attribute : entry.attributes) {
      append_text(out, attribute.name);
      append_text(out, attribute.value);
    }
    append_text(out, entry.access_acl);
    append_text(out, entry.default_acl);
  }

  std::array<Bytes, kColumns> columns_;
  LastRow last_;
};

class TableReader {
 public:
  TableReader(ByteReader in, WeightAllowance& allowance, const Limits& limits)
      : allowance_(allowance), limits_(limits) {
    std::array<std::uint64_t, kExtras> lengths{};
    for (std::uint64_t& length : lengths) length = in.varint();
    for (const std::uint64_t length : lengths) columns_.emplace_back(in.take(length));
    columns_.push_back(in);
  }

  std::vector<Item> read() {
    const ByteView kinds = columns_[kKinds].take(columns_[kKinds].rest().size());
    limits_.check_entries(kinds.size());
    allowance_.afford(kinds.size(), kEntryWeight);
    for (const unsigned kind : kinds) {
      if (kind == kLink) {
        read_link();
      } else {
        read_member(kind);
      }
    }
    for (const ByteReader& column : columns_) require(column.rest().empty(), "a column is too long");
    require(!items_.empty(), "it has no entries");
    return std::move(items_);
  }

 private:
  const std::string& read_name() {
    ByteReader& in = columns_[kNames];
    const std::uint64_t dropped = in.varint();
    const std::size_t added = as_text(in.rest()).find('\0');
    require(dropped <= last_.name.size() && added != std::string_view::npos, "a name is malformed");
    last_.name.resize(last_.name.size() - dropped);
    last_.name += as_text(in.take(added + 1).first(added));
    require(!last_.name.empty(), "a name is empty");
    limits_.check_name(last_.name);
    return last_.name;
  }

  void read_link() {
    require(!items_.empty(), "a hard link follows nothing");
    Member& member = items_.back().members.back();
    require(member.entry.type != EntryType::kDirectory && member.entry.type != EntryType::kHardLink &&
                member.entry.type != EntryType::kRemoved,
            "a hard link follows a member that can have none");
    allowance_.spend(weight_of_link(member.entry, member.links.emplace_back(read_name())));
  }

  void read_member(unsigned kind) {
    require((kind & ~(kTypeBits | kCopy | kNewOwner | kHasExtras)) == 0, "an entry has unknown flags");
    const bool copy = (kind & kCopy) != 0;
    require(!copy || !items_.empty(), "a copy follows nothing");
    Entry entry = read_entry(kind);
    if (const std::string_view flaw = flaw_of(entry); !flaw.empty()) {
      throw DamagedArchive("an entry is impossible: " + std::string(flaw));
    }
    allowance_.spend(weight_of(entry));
    if (copy) {
      const Entry& original = items_.back().members.front().entry;
      require(entry.type == EntryType::kFile && original.type == entry.type && original.holes == entry.holes,
              "a copy is unlike its original");
    }
    (copy ? items_.back() : items_.emplace_back()).members.push_back({std::move(entry), {}});
  }

  Entry read_entry(unsigned kind) {
    Entry entry;
    entry.type = static_cast<EntryType>(kind & kTypeBits);
    entry.name = read_name();
    if (entry.type == EntryType::kFile) {
      entry.size =
          (kind & kCopy) != 0 ? items_.back().members.front().entry.size : columns_[kSizes].varint() - 1;
    }
    ByteReader& access = columns_[kAccess];
    entry.mode = narrow(access.varint());
    if ((kind & kNewOwner) != 0) {
      last_.owner = {access.varint(), access.varint(), read_text(access), read_text(access)};
    }
    entry.owner = last_.owner;
    entry.modified = {static_cast<std::int64_t>(read_step(columns_[kSeconds], last_.seconds)),
                      narrow(read_step(columns_[kNanoseconds], last_.nanoseconds))};
    if (has_target(entry.type)) entry.link_target = read_text(columns_[kExtras]);
    limits_.check_name_length(entry.link_target.size());
    if (is_device(entry.type)) {
      entry.device_major = narrow(columns_[kExtras].varint());
      entry.device_minor = narrow(columns_[kExtras].varint());
    }
    if ((kind & kHasExtras) != 0) read_extras(entry);
    return entry;
  }

  void read_extras(Entry& entry) {
    ByteReader& in = columns_[kExtras];
    const std::uint64_t holes = in.varint();
    allowance_.afford(holes, kHoleWeight);
    for (std::uint64_t end = 0; entry.holes.size() < holes;) {
      entry.holes.push_back({end + in.varint(), in.varint()});
      end = entry.holes.back().offset + entry.holes.back().length;
    }
    const std::uint64_t attributes = in.varint();
    allowance_.afford(attributes, kAttributeWeight);
    while (entry.attributes.size() < attributes) entry.attributes.push_back({read_text(in), read_text(in)});
    entry.access_acl = read_text(in);
    entry.default_acl = read_text(in);
  }

  std::vector<ByteReader> columns_;
  WeightAllowance& allowance_;
  const Limits& limits_;
  LastRow last_;
  std::vector<Item> items_;
};

}  // namespace

void write_entry_table(const std::vector<Item>& items, Bytes& out) {
  TableWriter table;
  for (const Item& item : items) {
    for (const Member& member : item.members) table.add(member, &member != item.members.data());
  }
  table.write(out);
}

std::vector<Item> read_entry_table(ByteReader in, WeightAllowance& allowance, const Limits& limits) {
  return TableReader(in, allowance, limits).read();
}

}  // namespace ssmar::format
