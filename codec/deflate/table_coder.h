// Codes a dynamic block's header against the one that was predicted.
#pragma once

#include "codec/deflate/field_coder.h"
#include "codec/deflate/huffman.h"

namespace ssmar::codec::deflate {

class TableCoder {
 public:
  void code(FieldCoder& coder, const Tables& predicted, Tables& tables);

 private:
  struct LengthsModel {
    FlagModel count_differs;
    FlagModel any_differs;
    std::array<FlagModel, kMaxCodeBits + 1> differs;  // by the predicted length, as is the next
    std::array<SymbolModel<4>, kMaxCodeBits + 1> length;
  };

  static void code_lengths(FieldCoder& coder, LengthsModel& model, std::size_t least, unsigned count_bits,
                           CodeLengths predicted, CodeLengths& lengths);
  void code_runs(FieldCoder& coder, Tables& tables);

  FlagModel differs_;
  LengthsModel literals_;
  LengthsModel distances_;
  LengthsModel run_code_;
  std::array<FlagModel, 2> run_differs_;  // by whether a run of several was predicted
  SymbolModel<2> run_kind_;
};

}  // namespace ssmar::codec::deflate
