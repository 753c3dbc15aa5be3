// Stores members that come one by one and can be read only once. Each kind of content fills a batch of its
// own.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "format/write/content_reader.h"
#include "format/write/solid_batch.h"

namespace ssmar::format {

class StreamPacker {
 public:
  explicit StreamPacker(BatchEncoder& encoder);

  void add(Entry entry, Source* content);
  void flush();

 private:
  struct Name {
    bool linkable = false;
    std::size_t batch = 0;
    std::uint64_t filling = 0;  // it still waits in that batch if this equals its `fillings_`
    SolidBatch::Place place;
  };

  void add_file(Entry entry, Source& content);
  void add_long_file(Member member, ContentReader& data, Bytes piece, std::size_t piece_bytes);
  void add_link(Entry entry);
  void add_whole(Member member, ByteView content, Nature nature);
  bool is_waiting(const Name& name) const { return name.filling == fillings_[name.batch]; }
  void flush_older(const std::string& name);
  void flush(std::size_t batch);
  void bound_memory();

  BatchEncoder& encoder_;
  std::vector<SolidBatch> batches_;  // the first is for members without content
  std::vector<std::uint64_t> fillings_;
  std::map<std::string, Name, PathOrder> names_;
};

}  // namespace ssmar::format
