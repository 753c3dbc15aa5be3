// What an archive holds, and a line of text that says all of it.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "notation.h"

namespace reference {

enum Type { kFile, kFolder, kSymbolicLink, kDistantLink, kFifo, kCharacterDevice, kBlockDevice, kRemoved };

struct Owner {
  u64 user_id = 0, group_id = 0;
  std::string user, group;
  bool operator==(const Owner&) const = default;
};

struct Hole {
  u64 offset = 0, length = 0;
  bool operator==(const Hole&) const = default;
};

struct Member {
  Type type = kFile;
  u64 mode = 0;
  Owner owner;
  std::int64_t seconds = 0;
  u64 nanoseconds = 0;
  std::string target;
  u64 major = 0, minor = 0;
  std::vector<Hole> holes;
  std::vector<std::pair<std::string, std::string>> attributes;
  std::string access_acl, default_acl;
  std::string data;  // the content without its holes
  bool operator==(const Member&) const = default;
};

// Hard links are names of one Member.
using Members = std::map<std::string, std::shared_ptr<Member>>;

u64 length_of(const std::vector<Hole>& holes);
std::string in_quotes(std::string_view bytes);
std::string listing(const Members& members);

}  // namespace reference
