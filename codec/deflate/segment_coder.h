// All of a segment but its plain bytes <-> its corrections. One loop serves both directions.
#pragma once

#include <functional>

#include "codec/deflate/table_coder.h"
#include "codec/deflate/token_model.h"

namespace ssmar::codec::deflate {

class SegmentCoder {
 public:
  // Asked every few tokens while encoding, with the tokens and the bytes of corrections so far.
  using GoOn = std::function<bool(std::size_t tokens, std::size_t bytes)>;

  // Leaves the segment as it is. Once `go_on` says no, the result is good only for its size.
  static Bytes encode(Segment& segment, TokenModel& tokens, const GoOn& go_on = {});

  // Throws DamagedArchive.
  static Segment decode(ByteView corrections, Bytes plain, Dialect dialect, TokenModel& tokens);

 private:
  SegmentCoder(FieldCoder coder, Segment& segment, TokenModel& tokens, const GoOn& go_on)
      : coder_(std::move(coder)), segment_(segment), tokens_(tokens), go_on_(go_on) {}

  void code();
  void code_start();
  void code_end();
  void code_stored(Block& block, bool is_last);
  bool code_tokens(Block& block, bool is_last);
  std::size_t code_size(std::size_t kind, std::size_t size);

  struct SizeModel {
    std::size_t last = 0;
    FlagModel differs;
    NumberModel size;
  };

  FieldCoder coder_;
  Segment& segment_;
  TokenModel& tokens_;
  const GoOn& go_on_;
  std::size_t tokens_so_far_ = 0;
  std::size_t bytes_left_ = 0;

  FlagModel is_last_;
  std::array<SymbolModel<2>, 3> type_;  // by the type before
  FlagModel has_padding_;
  std::array<SizeModel, 2> sizes_;  // of stored blocks, and of the others
  TableCoder tables_;
};

}  // namespace ssmar::codec::deflate
