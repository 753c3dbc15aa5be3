// container.md: entry sections.
#pragma once

#include <optional>

#include "extents.h"
#include "member.h"

namespace reference {

enum Role { kWhole, kFirst, kMiddle, kLast, kAbandoned };

struct NamedMember {
  std::string name;
  std::shared_ptr<Member> member;
};

struct Item {
  std::vector<NamedMember> rows;  // its first, then its copies and links
  std::optional<u64> data_size;   // of the whole file, if it was known
  u64 length = 0;                 // of its bytes in this batch
  u64 checksum = 0;
  Role role = kWhole;
  u64 piece_offset = 0;
  u64 file_checksum = 0;
};

struct EarlierBlock {
  u64 distance = 0, tag = 0;
};

struct EntrySection {
  std::vector<Item> items;
  u64 plain_size = 0;
  std::vector<u64> runs;              // type E
  std::vector<EarlierBlock> earlier;  // type X
  ExtentList extents;                 // type X
};

EntrySection read_entry_section(std::string_view payload, bool extended);

}  // namespace reference
