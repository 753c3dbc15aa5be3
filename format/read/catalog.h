// The newest version of each name in an archive, and where its content lies.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <string_view>
#include <vector>

#include "format/scan/stored_batch.h"

namespace ssmar::format {

// The members to be handed over with one item's content.
struct Delivery {
  std::size_t item = 0;
  std::vector<Member> members;
};

class Catalog {
 public:
  struct Record {
    Entry entry;
    std::uint64_t batch = 0;  // the offset of the (first) batch with its content
    std::size_t item = 0;
    std::uint64_t decoded = 0;  // how many plain bytes must be decoded to reach its end
    std::size_t holder = 0;     // the record with the full entry: itself, unless it is a hard link
  };

  void add(StoredBatch stored);
  void finish();  // after the last add, before anything below

  // Sorted by name. A hard link whose target was replaced has become a file.
  const std::vector<std::size_t>& current() const { return current_; }
  const Record& operator[](std::size_t index) const { return records_[index]; }
  const Entry* find(std::string_view name) const;

  std::vector<Entry> take_entries() &&;

 private:
  void add_item(Item item, const Record& place);
  void add_record(Record record);
  void add_piece(StoredBatch& stored);
  void resolve_link(Record& link) const;
  std::vector<std::size_t> choose_heirs() const;

  std::deque<Record> records_;  // never moves them, so the keys of `newest_` stay valid
  std::map<std::string_view, std::size_t, PathOrder> newest_;
  std::vector<std::size_t> current_;
  std::optional<Item> long_file_;
  Record long_file_place_;
};

}  // namespace ssmar::format
