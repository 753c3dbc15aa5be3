// What one entry section says: some members, and where their content lies in the blocks that follow it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "format/layout/entry.h"

namespace ssmar::format {

// An entry with its other names.
struct Member {
  Entry entry;
  std::vector<std::string> links;

  Entry link_entry(const std::string& name) const;  // the hard link of that name, as users see it
  bool operator==(const Member&) const = default;
};

// A run of the batch's plain bytes, and the members that have it for content. Several are identical files.
struct Item {
  std::vector<Member> members;
  std::uint64_t length = 0;
  std::uint64_t checksum = 0;

  std::vector<std::string> names() const;
  bool operator==(const Item&) const = default;
};

// A file longer than a block takes a run of batches, each with one item. Only the first has its metadata.
enum class Role : std::uint8_t { kWhole, kFirst, kMiddle, kLast, kAbandoned };

struct Batch {
  Role role = Role::kWhole;
  std::uint64_t offset = 0;         // of a middle or last piece in its file's data
  std::uint64_t file_checksum = 0;  // with the last piece
  std::vector<std::uint32_t> runs;  // if any, the plain bytes come from two blocks in turn, this many each
  std::vector<Item> items;

  static Batch continuing(Role role, std::string name);

  std::uint64_t plain_size() const;
  std::vector<std::uint64_t> block_sizes() const;  // of no, one or two blocks
  bool operator==(const Batch&) const = default;
};

// Weight stands for the memory that a batch takes once read. A section may hold only so much for each of its
// bytes, so a small archive cannot fill a reader's memory.
inline constexpr std::uint64_t kMaxBatchWeight = std::uint64_t{64} << 20;
inline constexpr std::uint64_t kWeightPerStoredByte = 256;
inline constexpr std::uint64_t kEntryWeight = 128;
inline constexpr std::uint64_t kAttributeWeight = 64;
inline constexpr std::uint64_t kHoleWeight = 24;
inline constexpr std::uint64_t kRunWeight = 8;

// What a writer allows itself, so that the largest member still fits a batch that is nearly full.
inline constexpr std::uint64_t kMaxMemberWeight = kMaxBatchWeight / 4;
inline constexpr std::uint64_t kFullBatchWeight = kMaxBatchWeight / 2;

// Of a file longer than a block. A reader may have them all open at once.
inline constexpr std::size_t kMaxLongCopies = 128;

std::uint64_t weight_of(const Entry& entry);
std::uint64_t weight_of_link(const Entry& target, std::string_view name);
std::uint64_t weight_of(const Member& member);

// Why an entry cannot be stored, or empty.
std::string_view flaw_of(const Entry& entry);

// The order of names in which a folder is followed directly by all that it holds.
struct PathOrder {
  bool operator()(std::string_view a, std::string_view b) const;
};

bool is_inside(std::string_view name, std::string_view folder);

}  // namespace ssmar::format
