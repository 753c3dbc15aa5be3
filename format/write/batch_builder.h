// Gathers members and their extents until a block is full. A file that is under way then goes on in the next
// batch.
#pragma once

#include <optional>
#include <unordered_map>

#include "format/base/checksum.h"
#include "format/crypto/digest.h"
#include "format/write/batch_encoder.h"
#include "format/write/stream_map.h"
#include "format/write/write_log.h"

namespace ssmar::format {

class BatchBuilder {
 public:
  // Of a member that still waits, so that a link can stand right after it.
  struct RowPlace {
    std::uint64_t epoch = 0;
    std::size_t item = 0;
    std::size_t member = 0;
  };

  BatchBuilder(const WriteOptions& options, ArchiveOutput& output, BlockStore& store, BatchEncoder& encoder,
               WriteLog& log)
      : options_(options), output_(output), store_(store), encoder_(encoder), log_(log) {}

  // `members` have identical content. No block gets more than `block_limit` bytes. A shard may begin at an
  // `offset` in the file, and then adds the bytes before it to file_checksum().
  void begin(std::vector<Member> members, std::size_t block_limit, std::uint64_t offset = 0);
  void add_new(ByteView bytes, Route route);
  void add_repeat(ByteView bytes, const std::vector<Extent>& extents);
  // What is added between these two is the inside of a wrapper. It stays in one batch, which may take more
  // blocks.
  void begin_wrapper(ByteView wrapped, std::size_t inside_bytes);
  void end_wrapper();
  void add_stretch(const Stretch& stretch) { stretches_.push_back(stretch); }
  RowPlace end();
  void suspend();  // the file goes on in the next shard
  void abandon();  // readers forget it
  RunningChecksum& file_checksum() { return file_checksum_; }

  // Both put a row beside an earlier one, if they can. No row goes before those added since keep_order().
  std::optional<RowPlace> add_copy(Member& member, ByteView content);
  void note_content(ByteView content);  // of the member just ended, for add_copy
  bool add_link(RowPlace place, const std::string& name);
  void keep_order();

  std::size_t bytes_in(codec::Content kind) const;  // of its open block
  std::uint64_t new_bytes() const { return new_bytes_; }
  void set_pace(double pace) { pace_ = pace; }  // how far each byte from here on moves the progress
  void cut() { cut_due_ = true; }               // the next member starts a batch
  void flush(bool last_of_archive = false);

  StreamMap& stream() { return stream_; }

 private:
  bool is_full() const { return cut_due_ || row_weight_ >= kFullBatchWeight; }
  bool is_copy(std::size_t item, const Entry& entry, ByteView content);
  void make_room(std::uint64_t bytes);
  void add_extent(const Extent& extent, bool is_new);
  void count_taken(ByteView bytes);
  void count_data(ByteView bytes);
  void close_piece(bool last);
  void drop_piece();
  void number_blocks_within_batch();

  const WriteOptions& options_;
  ArchiveOutput& output_;
  BlockStore& store_;
  BatchEncoder& encoder_;
  WriteLog& log_;
  StreamMap stream_;

  Batch batch_;
  std::vector<Route> routes_;                                             // of the open blocks
  std::array<std::optional<std::size_t>, codec::kContentKinds> filling_;  // which of them each kind goes to
  std::vector<Stretch> stretches_;
  std::unordered_map<std::uint64_t, std::size_t> originals_;  // whole items, by checksum
  std::unordered_map<std::size_t, Digest> digests_;  // of those with wrappers, whose bytes are in no block
  std::uint64_t epoch_ = 1;
  std::uint64_t row_weight_ = 0;
  std::uint64_t extent_weight_ = 0;
  std::uint64_t data_bytes_ = 0;
  std::uint64_t taken_bytes_ = 0;  // from blocks
  std::uint64_t new_bytes_ = 0;
  double pace_ = 1;
  double progress_ = 0;
  bool cut_due_ = false;

  // The file under way.
  std::vector<Member> members_;
  Item piece_;
  std::size_t block_limit_ = 0;
  std::uint64_t piece_position_ = 0;    // in the stream
  std::size_t joinable_from_ = 0;       // new bytes and repeats never join
  std::optional<std::size_t> wrapper_;  // its place among the extents, while it is open
  bool last_was_new_ = false;
  RunningChecksum piece_checksum_;
  RunningChecksum file_checksum_;
};

}  // namespace ssmar::format
