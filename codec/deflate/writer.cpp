#include "codec/deflate/writer.h"

#include "codec/deflate/bits.h"
#include "codec/deflate/huffman.h"
#include "codec/deflate/symbols.h"

namespace ssmar::codec::deflate {
namespace {

class HuffmanEncoder {
 public:
  HuffmanEncoder(CodeLengths lengths, std::size_t symbols) : lengths_(std::move(lengths)) {
    lengths_.resize(symbols);
    codes_ = codes_of(lengths_);
  }

  void put(BitSink& out, Spelling spelling) const {
    const unsigned bits = lengths_[spelling.symbol];
    out.put(codes_[spelling.symbol] | spelling.extra << bits, bits + spelling.extra_bits);
  }

 private:
  CodeLengths lengths_;
  std::vector<std::uint16_t> codes_;
};

void write_tables(const Tables& tables, BitSink& out) {
  out.put(static_cast<unsigned>(tables.literals.size() - kFirstLengthSymbol), 5);
  out.put(static_cast<unsigned>(tables.distances.size() - 1), 5);
  out.put(static_cast<unsigned>(tables.run_code.size() - kLeastRunCodes), 4);
  for (const std::uint8_t bits : tables.run_code) out.put(bits, 3);
  const HuffmanEncoder run_code(run_code_by_symbol(tables), LengthRun::kSymbols);
  for (const LengthRun run : tables.runs) run_code.put(out, {run.symbol, run.extra_bits(), run.extra});
}

// Drops from `plain` what the tokens stand for.
void write_tokens(const Block& block, bool with_end, ByteView& plain, BitSink& out) {
  const HuffmanEncoder literals(tables_of(block).literals, kMaxLiteralCodes);
  const HuffmanEncoder distances(tables_of(block).distances, kMaxDistanceCodes);
  for (const Token token : block.tokens) {
    literals.put(out, token.is_literal() ? Spelling{plain.front()} : spell_length(token));
    if (!token.is_literal()) distances.put(out, spell_distance(token));
    plain = plain.subspan(token.size());
  }
  if (with_end) literals.put(out, {kEndOfBlock});
}

}  // namespace

void write_segment(const Segment& segment, Bytes& out) {
  BitSink bits(out);
  bits.put(segment.lead_bits, segment.lead_bit_count);
  ByteView plain = ByteView(segment.plain).subspan(segment.history);
  for (const Block& block : segment.blocks) {
    const bool is_last = &block == &segment.blocks.back();
    if (&block != &segment.blocks.front() || !segment.starts_in_block) {
      bits.put(is_last && segment.has_final_block ? 1 : 0, 1);
      bits.put(static_cast<unsigned>(block.type), 2);
      if (block.type == BlockType::kDynamic) write_tables(block.tables, bits);
    }
    if (block.type != BlockType::kStored) {
      write_tokens(block, !is_last || !segment.ends_in_block, plain, bits);
      continue;
    }
    bits.fill_byte(block.padding);
    bits.put(block.stored_bytes | (block.stored_bytes ^ 0xffff) << 16, 32);
    bits.write_whole_bytes();
    append(out, plain.first(block.stored_bytes));
    plain = plain.subspan(block.stored_bytes);
  }
  if (segment.ends_stream()) bits.fill_byte(segment.padding);
  bits.write_whole_bytes();
}

}  // namespace ssmar::codec::deflate
