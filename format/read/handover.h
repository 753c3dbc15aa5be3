// Turns decoded batches into calls of a Consumer.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "format/read/batch_decoder.h"
#include "format/read/catalog.h"
#include "format/read/reader.h"

namespace ssmar::format {

class Handover {
 public:
  // From a pipe, names are remembered: a newer version or a hard link may follow.
  Handover(Consumer& consumer, const Limits& limits, bool from_pipe)
      : consumer_(consumer), limits_(limits), from_pipe_(from_pipe) {}

  // For a later piece of a long file, `deliveries` is empty.
  void deliver(const DecodedBatch& decoded, std::vector<Delivery> deliveries);
  void discard_open_files() { open_.clear(); }

  std::vector<std::string> take_unreachable() { return std::move(unreachable_); }

 private:
  struct OpenFile {
    Member member;
    std::unique_ptr<FileOutput> output;
    std::uint64_t position = 0;
    std::size_t next_hole = 0;
  };

  void deliver_piece(const DecodedBatch& decoded, std::vector<Delivery>& deliveries);
  void create(Member& member);
  void open(Member member);
  void write(ByteView content);
  void finish_files();
  void note_with_links(const Member& member);
  bool seen(const std::string& name) const { return handed_.contains(name); }
  void count(std::uint64_t bytes);

  Consumer& consumer_;
  const Limits& limits_;
  bool from_pipe_;
  std::vector<OpenFile> open_;
  std::map<std::string, std::uint64_t> handed_;  // with their sizes
  std::vector<std::string> unreachable_;
  std::uint64_t total_size_ = 0;
};

}  // namespace ssmar::format
