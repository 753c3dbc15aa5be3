#include "codec/deflate/segment_coder.h"

#include "codec/deflate/table_prediction.h"

namespace ssmar::codec::deflate {

Bytes SegmentCoder::encode(Segment& segment, TokenModel& tokens, const GoOn& go_on) {
  SegmentCoder coder(FieldCoder(), segment, tokens, go_on);
  coder.code();
  return coder.coder_.finish();
}

Segment SegmentCoder::decode(ByteView corrections, Bytes plain, Dialect dialect, TokenModel& tokens) {
  require(plain.size() <= kMaxPlainBytes);
  Segment segment;
  segment.plain = std::move(plain);
  segment.dialect = dialect;
  const GoOn always;
  SegmentCoder(FieldCoder(corrections), segment, tokens, always).code();
  return segment;
}

void SegmentCoder::code() {
  tokens_.code_settings(coder_);
  code_start();
  tokens_.start(segment_);
  bytes_left_ = segment_.plain.size() - segment_.history;
  auto type = static_cast<unsigned>(BlockType::kDynamic);
  bool is_last = false;
  for (std::size_t i = 0; !is_last; ++i) {
    require(i < kMaxBlocks);
    if (coder_.decoding()) segment_.blocks.emplace_back();
    Block& block = segment_.blocks[i];
    is_last = coder_.flag(is_last_, i + 1 == segment_.blocks.size());
    type = coder_.symbol(type_.at(type), static_cast<unsigned>(block.type));
    require(type < type_.size());
    block.type = static_cast<BlockType>(type);
    if (block.type == BlockType::kStored) {
      code_stored(block, is_last);
    } else if (!code_tokens(block, is_last)) {
      return;
    }
  }
  code_end();
  require(!segment_.starts_in_block || segment_.blocks.front().type != BlockType::kStored);
  require(!segment_.ends_in_block || segment_.blocks.back().type != BlockType::kStored);
}

void SegmentCoder::code_start() {
  const std::size_t window = window_of(segment_.dialect);
  segment_.history = coder_.bits_unless(0, static_cast<unsigned>(std::bit_width(window)), segment_.history);
  require(segment_.history <= std::min(window, segment_.plain.size()));
  segment_.lead_bit_count = coder_.bits_unless(0, 3, segment_.lead_bit_count);
  segment_.lead_bits = coder_.bits(segment_.lead_bit_count, segment_.lead_bits);
  segment_.starts_in_block = coder_.rare_flag(segment_.starts_in_block);
}

void SegmentCoder::code_end() {
  segment_.ends_in_block = coder_.rare_flag(segment_.ends_in_block);
  segment_.has_final_block = !coder_.rare_flag(!segment_.has_final_block);
  if (segment_.ends_stream()) segment_.padding = coder_.bits_unless(0, 7, segment_.padding);
}

std::size_t SegmentCoder::code_size(std::size_t kind, std::size_t size) {
  SizeModel& model = sizes_.at(kind);
  if (coder_.flag(model.differs, size != model.last)) model.last = coder_.number(model.size, size);
  require(model.last <= bytes_left_);
  return model.last;
}

// The last block takes all the plain bytes that are left.
void SegmentCoder::code_stored(Block& block, bool is_last) {
  if (coder_.flag(has_padding_, block.padding != 0))
    block.padding = static_cast<std::uint8_t>(coder_.bits(7, block.padding));
  const std::size_t size = is_last ? bytes_left_ : code_size(0, block.stored_bytes);
  require(size <= kMaxStoredBytes);
  block.stored_bytes = static_cast<std::uint32_t>(size);
  tokens_.skip(size);
  bytes_left_ -= size;
}

bool SegmentCoder::code_tokens(Block& block, bool is_last) {
  constexpr std::size_t kTokensPerQuestion = 16;
  const ByteView plain = ByteView(segment_.plain).last(bytes_left_);
  tokens_.start_block();
  const std::size_t count = is_last ? 0 : code_size(1, block.tokens.size());
  for (std::size_t i = 0; is_last ? bytes_left_ > 0 : i < count; ++i) {
    require(bytes_left_ > 0);
    if (coder_.decoding()) block.tokens.emplace_back();
    block.tokens[i] = tokens_.code(coder_, block.tokens[i]);
    bytes_left_ -= block.tokens[i].size();
    if (++tokens_so_far_ % kTokensPerQuestion == 0 && go_on_ && !go_on_(tokens_so_far_, coder_.size()))
      return false;
  }
  if (block.type == BlockType::kDynamic)
    tables_.code(coder_, predict_tables(block.tokens, plain), block.tables);
  return true;
}

}  // namespace ssmar::codec::deflate
