// Extents -> bytes. Decodes each block once, several side by side, and keeps it for as long as it is needed.
#pragma once

#include <deque>
#include <unordered_map>

#include "codec/deflate/matcher.h"
#include "format/base/checksum.h"
#include "format/read/block_cache.h"
#include "format/read/scanned_archive.h"

namespace ssmar::format {

// A piece is first expected, then awaited, and in the action that follows it is assembled or passed over.
// Actions run in the order in which they were given, on the caller's thread.
class Assembler {
 public:
  using Action = std::function<void()>;

  struct Setup {
    ScannedArchive& archive;
    Source* file;  // null for a pipe
    BlockCache& cache;
    const Limits& limits;
    const Resources& resources;
    DamageLog& log;
    bool keep_blocks = false;  // for the next assembler with this cache
  };

  explicit Assembler(const Setup& setup) : setup_(setup), pool_(setup.resources) {}

  void expect(PieceNumber piece);
  void await(PieceNumber piece, Action action);
  void then(Action action);

  // Writes only bytes whose checksum held. False if the piece is damaged, or the long file that it ends is.
  bool assemble(PieceNumber piece, const WriteBytes& write);
  void pass_over(PieceNumber piece);

  // A block is also kept from hold() until release(). From a pipe it must be held when its payload goes by.
  void hold(BlockNumber block, bool decode_whole);
  void offer(BlockNumber block, Bytes payload);
  void request(BlockNumber block);
  void release(BlockNumber block);

  void stop_decoding() { stopped_ = true; }  // blocks are still checked, so that all damage is named
  OrderedPool& pool() { return pool_; }

 private:
  struct Use {
    std::uint64_t count = 0;
    std::uint32_t wanted = 0;  // how far to decode
    bool requested = false;
  };

  struct Waiting {
    std::uint64_t jobs_before;
    Action action;
  };

  void want(BlockNumber block, Use& use, std::uint64_t end);
  bool is_gathered(PieceNumber piece) const;
  std::optional<Bytes> stored_block(BlockNumber block);
  void run_ready_actions();
  bool write_extents(PieceNumber piece, const WriteBytes& write);
  bool write_wrapper(PieceNumber piece, std::size_t length, const ExtentRange& extents,
                     const WriteBytes& write);
  bool write_extent(const Extent& extent, const WriteBytes& write);
  bool check(PieceNumber piece, std::uint64_t checksum);
  void blame(PieceNumber piece, const char* reason);

  Setup setup_;
  std::unordered_map<BlockNumber, Use> uses_;
  std::deque<Waiting> waiting_;
  std::uint64_t jobs_submitted_ = 0;
  std::uint64_t jobs_delivered_ = 0;
  bool stopped_ = false;
  Bytes gathered_;
  codec::deflate::Matcher matcher_;
  RunningChecksum piece_checksum_;
  RunningChecksum file_checksum_;
  std::optional<PieceNumber> next_of_file_;  // while every piece of a long file so far was assembled
  OrderedPool pool_;
};

}  // namespace ssmar::format
