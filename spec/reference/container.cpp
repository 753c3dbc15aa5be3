#include "container.h"

#include <deque>
#include <optional>
#include <set>

#include "block.h"
#include "entries.h"
#include "wrappers.h"

namespace reference {
namespace {

struct Section {
  char type = 0;
  u64 checksum = 0;
  std::string payload;
  u64 window = 0;  // of its file
};

using Sections = std::deque<Section>;

bool is_note(char type) { return type >= 'a' && type <= 'z'; }

Section read_section(Fields& in, u64 position, std::optional<Cipher>& cipher) {
  Fields header = in.sealed(28);
  must(header.bytes(3) == "\xF5sm", "a section has a wrong magic");
  const u8 type = header.byte();
  must(header.integer(64) == position, "a section is out of place");
  const u64 length = header.integer(32);
  Section section{static_cast<char>(type & 127), header.integer(64), std::string(in.bytes(length))};
  if (type >= 128) {
    for (u64 i = 0; i < length; ++i) section.payload[i] ^= section.checksum >> (i % 8 * 8);
  }
  must(xxh3(section.payload) == section.checksum, "a section does not match its checksum");
  if (cipher && section.type != 'R') {
    must((type & 64) == 0, "a section is not encrypted");
    section.type |= 64;
    section.payload = cipher->open(section.type, position, section.checksum, section.payload);
  }
  known(is_note(section.type) || std::string_view("EXBTPRK").find(section.type) != std::string_view::npos,
        "section type", type & 127);
  return section;
}

// Checks one file's header, trailers and end, and returns its label and the sections of its batches.
Sections read_sections(std::string_view file, const Secrets& secrets) {
  must(file.starts_with("\x89SSM\r\n\x1A\n"), "this is not an ssmar archive");
  Fields in(file);
  Fields header = in.sealed(20);
  header.bytes(8);
  const u64 version = header.integer(16);
  const u64 flags = header.integer(16);
  u64 generations = header.integer(16);
  const u64 recovery = header.integer(16);
  known(version == 1, "format version", version);
  known(flags < 512, "feature flags", flags);
  must(generations >= 1 && recovery <= 100, "the file header has a wrong field");

  std::optional<Cipher> cipher;
  const auto next = [&] { return read_section(in, file.size() - in.rest().size(), cipher); };
  if (flags >= 256) {
    const Section keys = next();
    must(keys.type == 'K', "the key section is missing");
    cipher.emplace(file.substr(0, 20), keys.payload, secrets);
  }
  if (!cipher && !secrets.empty()) throw std::runtime_error("a key is given, but it is not encrypted");
  Sections sections;
  for (u64 digest = 0; generations > 0;) {
    Section section = next();
    if (section.type == 'T') {
      must(section.payload == u64_bytes(digest), "a trailer does not match its generation");
      digest = 0;
      generations -= 1;
    } else if (section.type != 'R') {
      digest = xxh3(u64_bytes(digest) + u64_bytes(section.checksum));
      section.window = flags % 256 < 4 ? 0 : u64{1} << (flags % 256 >> 2);
      sections.push_back(std::move(section));
    }
  }
  const bool is_part = (flags & 1) != 0;
  const bool appending = (flags & 2) != 0;
  must(is_part == (!sections.empty() && sections[0].type == 'P'), "the part flag and the label disagree");
  if (!appending) {
    must(in.empty() == (recovery == 0), "the archive does not end where it should");
    while (!in.empty()) must(next().type == 'R', "the archive does not end where it should");
  }
  return sections;
}

Sections join_parts(const std::vector<std::string>& parts, const Secrets& secrets) {
  Sections joined;
  u64 job = 0;
  for (u64 i = 0; i < parts.size(); ++i) {
    Sections sections = read_sections(parts[i], secrets);
    if (parts.size() == 1 && (sections.empty() || sections[0].type != 'P')) return sections;
    bool belongs = !sections.empty() && sections[0].type == 'P';
    if (belongs) {
      Fields label(sections[0].payload);
      belongs = label.integer(32) == i + 1 && label.integer(32) == parts.size();
      if (belongs && i == 0) job = Fields(label).integer(64);
      belongs = belongs && label.integer(64) == job;
    }
    if (!belongs) throw std::runtime_error("give all the parts of one archive, in order");
    joined.insert(joined.end(), sections.begin() + 1, sections.end());
  }
  return joined;
}

class BatchReader {
 public:
  BatchReader(Sections sections, std::string folder)
      : sections_(std::move(sections)), folder_(std::move(folder)) {}

  Members read_all() {
    while (!sections_.empty()) {
      if (is_note(sections_.front().type)) {
        sections_.pop_front();
      } else {
        read_batch();
      }
    }
    must(!long_file_, "a long file lacks its last piece");
    return std::move(members_);
  }

 private:
  std::string take(char type) {
    must(!sections_.empty() && sections_.front().type == type, "the sections are in a wrong order");
    std::string payload = std::move(sections_.front().payload);
    sections_.pop_front();
    return payload;
  }

  std::string take_block(u64 most) {
    const std::string block = take('B');
    std::string plain = decode_block(block, most, folder_);
    must(block.size() <= plain.size() + 16, "a block is longer than its plain bytes");
    blocks_.push_back(plain);
    return plain;
  }

  std::string take_plain_bytes(const EntrySection& batch) {
    if (batch.runs.empty()) return batch.plain_size == 0 ? "" : take_block(batch.plain_size);
    const std::string blocks[] = {take_block(batch.plain_size), take_block(batch.plain_size)};
    Fields strands[] = {Fields(blocks[0]), Fields(blocks[1])};
    std::string plain;
    for (u64 i = 0; i < batch.runs.size(); ++i) plain += strands[i % 2].bytes(batch.runs[i]);
    must(strands[0].empty() && strands[1].empty(), "the runs do not use up their blocks");
    return plain;
  }

  const std::string& earlier_block(const EarlierBlock& earlier, u64 window) const {
    must(earlier.distance <= blocks_.size(), "a repeat points to no block");
    u64 reach = 0;
    for (u64 i = 1; i <= earlier.distance; ++i) reach += blocks_[blocks_.size() - i].size();
    must(reach <= window, "a repeat reaches beyond the window");
    const std::string& block = blocks_[blocks_.size() - earlier.distance];
    must((xxh3(block) & 0xFFFFFFFF) == earlier.tag, "a repeat points to another block than it says");
    return block;
  }

  std::string take_extents(const EntrySection& batch, u64 window) {
    std::map<u64, std::string_view> by_code;
    for (u64 i = 0; i < batch.earlier.size(); ++i)
      by_code[2 * i + 1] = earlier_block(batch.earlier[i], window);
    for (u64 i = 0; i < batch.extents.own_sizes.size(); ++i) {
      const u64 size = batch.extents.own_sizes[i];
      must(take_block(size).size() == size, "a batch has too few plain bytes");
      by_code[2 * i] = blocks_.back();
    }
    const auto bytes_of = [&](const Extent& extent) {
      const std::string_view block = by_code[extent.code];
      must(extent.offset < block.size() && extent.length <= block.size() - extent.offset,
           "a repeat points outside its block");
      std::string bytes;
      for (u64 i = 0; i < extent.times; ++i) bytes += block.substr(extent.offset, extent.length);
      return bytes;
    };
    std::string plain;
    for (auto next = batch.extents.extents.begin(); next != batch.extents.extents.end();) {
      const Extent& extent = *next++;
      std::string inside;
      for (u64 i = 0; i < extent.inside; ++i) inside += bytes_of(*next++);
      plain += extent.inside > 0 ? rebuild_wrapper(inside, extent.length) : bytes_of(extent);
    }
    return plain;
  }

  void read_batch() {
    const bool extended = sections_.front().type == 'X';
    const u64 window = sections_.front().window;
    const EntrySection batch = read_entry_section(take(extended ? 'X' : 'E'), extended);
    const std::string plain = extended ? take_extents(batch, window) : take_plain_bytes(batch);
    must(plain.size() == batch.plain_size, "a batch has too few plain bytes");
    Fields rest(plain);
    for (const Item& item : batch.items) {
      const std::string_view bytes = rest.bytes(item.length);
      must(xxh3(bytes) == item.checksum, "an item does not match its checksum");
      if (item.role == kWhole || item.role == kFirst) {
        must(!long_file_, "a long file lacks its last piece");
        abandoned_.clear();
      }
      if (item.role == kWhole) {
        add(item, bytes);
      } else {
        add_piece(item, bytes);
      }
    }
  }

  void add_piece(const Item& item, std::string_view bytes) {
    const std::string& name = item.rows[0].name;
    if (item.role == kFirst) {
      std::set<const Member*> files;
      for (const NamedMember& row : item.rows) files.insert(row.member.get());
      must(files.size() <= 128, "a long file has too many copies");
    } else {
      must(item.rows.size() == 1 && *item.rows[0].member == Member() && item.data_size == 0,
           "a later piece has more than a name");
    }
    if (item.role == kAbandoned) {
      must(!long_file_ || long_file_->rows[0].name == name, "another file is abandoned than was begun");
      long_file_.reset();
      abandoned_ = name;
    }
    if (name == abandoned_) return;
    if (item.role == kFirst) {
      long_file_ = std::make_unique<Item>(item);
      long_data_.clear();
    }
    must(long_file_ && long_file_->rows[0].name == name && item.piece_offset == long_data_.size(),
         "a piece does not continue the one before");
    long_data_ += bytes;
    const std::optional<u64> size = long_file_->data_size;
    must(!size || (item.role == kLast ? long_data_.size() == *size : long_data_.size() < *size),
         "the pieces of a file do not add up to its size");
    if (item.role == kLast) {
      must(xxh3(long_data_) == item.file_checksum, "a long file does not match its checksum");
      add(*long_file_, long_data_);
      long_file_.reset();
    }
  }

  void add(const Item& item, std::string_view data) {
    for (auto [name, member] : item.rows) {
      member->data = data;
      if (member->type == kDistantLink) {
        const auto target = members_.find(member->target);
        if (target != members_.end() && target->second->type != kFolder) member = target->second;
      }
      // '0' is the byte after '/'.
      if (member->type != kFolder)
        members_.erase(members_.lower_bound(name + '/'), members_.lower_bound(name + '0'));
      members_[name] = member;
      if (member->type == kRemoved) members_.erase(name);
    }
  }

  Sections sections_;
  std::string folder_;
  std::deque<std::string> blocks_;  // the plain bytes of each so far
  Members members_;
  std::unique_ptr<Item> long_file_;
  std::string long_data_;
  std::string abandoned_;
};

}  // namespace

Members decode_archive(const std::vector<std::string>& parts, const std::string& folder,
                       const Secrets& secrets) {
  return BatchReader(join_parts(parts, secrets), folder).read_all();
}

}  // namespace reference
