// Encodes batches side by side and writes them in order. Everything a writer stores passes through here.
#pragma once

#include <optional>
#include <set>

#include "format/base/ordered_pool.h"
#include "format/layout/batch.h"
#include "format/write/archive_output.h"
#include "format/write/writer.h"

namespace ssmar::format {

// What is known of some content before it is encoded.
struct Nature {
  std::optional<codec::Content> kind;  // none to judge each block by itself
  bool mixed = false;                  // text and other bytes may alternate

  static Nature of(ByteView start);  // from the first bytes of a file
  Nature of_pieces() const;          // only the first piece of an executable looks like one
};

class BatchEncoder {
 public:
  BatchEncoder(const WriteOptions& options, ArchiveOutput& output);

  std::size_t block_size() const { return block_size_; }
  const WriteOptions& options() const { return options_; }

  // Says what is to come, so that progress has a total and a lack of memory shows before any work is done.
  void expect(std::uint64_t bytes, std::size_t largest_block);

  // Fills in the batch's runs and its items' checksums.
  void submit(Batch batch, Bytes plain, Nature nature);
  void drain() { pool_.drain(); }

  // Reports progress while input is read. It writes nothing, so an IoError around it is always the input's.
  const std::function<void()>& tick() const { return tick_; }

  void count(const Member& member);  // once its content is certain to be stored
  void notify(Notice::Kind kind, const Member& member, const std::string& reason) const;
  void remark(const std::string& text) const;

  WriteSummary& summary() { return summary_; }

 private:
  std::uint64_t memory_for(std::size_t plain_size, bool mixed) const;
  void remark_if_beyond(const char* limit, const std::function<void(const Limits&)>& check);

  const WriteOptions& options_;
  ArchiveOutput& output_;
  std::size_t block_size_;
  OrderedPool pool_;
  std::function<void()> tick_;
  WriteSummary summary_;
  std::set<std::string> limits_passed_;
};

// The size of the pieces that cut `size` bytes near-evenly into blocks. It is even, to keep UTF-16 aligned.
std::size_t piece_size(std::uint64_t size, std::size_t block_size);

}  // namespace ssmar::format
