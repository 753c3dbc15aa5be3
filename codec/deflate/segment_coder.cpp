#include "codec/deflate/segment_coder.h"

#include "codec/deflate/table_prediction.h"

namespace ssmar::codec::deflate {

Bytes SegmentCoder::encode(Segment& segment, MatcherSettings settings, Matcher& matcher, const GoOn& go_on) {
  SegmentCoder coder(FieldCoder(), segment, matcher, go_on);
  coder.code(settings);
  return coder.coder_.finish();
}

Segment SegmentCoder::decode(ByteView corrections, Bytes plain, Matcher& matcher) {
  require(plain.size() <= kMaxPlainBytes);
  Segment segment;
  segment.plain = std::move(plain);
  const GoOn always;
  SegmentCoder(FieldCoder(corrections), segment, matcher, always).code({});
  return segment;
}

void SegmentCoder::code(MatcherSettings settings) {
  code_start(settings);
  matcher_.start(segment_.plain, segment_.history, settings);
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

void SegmentCoder::code_start(MatcherSettings& settings) {
  settings.level = coder_.bits(4, settings.level);
  settings.window_bits = coder_.bits_unless(MatcherSettings::kMostWindowBits, 4, settings.window_bits);
  settings.wide_hash = coder_.rare_flag(settings.wide_hash);
  settings.filtered = coder_.rare_flag(settings.filtered);
  require(settings.level >= 1 && settings.level <= MatcherSettings::kLevels &&
          settings.window_bits >= MatcherSettings::kLeastWindowBits);
  segment_.history = coder_.bits_unless(0, 16, segment_.history);
  require(segment_.history <= std::min(kWindowBytes, segment_.plain.size()));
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
  require(model.last <= matcher_.bytes_left());
  return model.last;
}

// The last block takes all the plain bytes that are left.
void SegmentCoder::code_stored(Block& block, bool is_last) {
  if (coder_.flag(has_padding_, block.padding != 0))
    block.padding = static_cast<std::uint8_t>(coder_.bits(7, block.padding));
  const std::size_t size = is_last ? matcher_.bytes_left() : code_size(0, block.stored_bytes);
  require(size <= kMaxStoredBytes);
  block.stored_bytes = static_cast<std::uint32_t>(size);
  matcher_.skip(size);
}

bool SegmentCoder::code_tokens(Block& block, bool is_last) {
  constexpr std::size_t kTokensPerQuestion = 16;
  const ByteView plain = ByteView(segment_.plain).subspan(matcher_.position());
  const std::size_t count = is_last ? 0 : code_size(1, block.tokens.size());
  for (std::size_t i = 0; is_last ? matcher_.bytes_left() > 0 : i < count; ++i) {
    require(matcher_.bytes_left() > 0);
    if (coder_.decoding()) block.tokens.emplace_back();
    block.tokens[i] = tokens_.code(coder_, matcher_, block.tokens[i]);
    if (++tokens_so_far_ % kTokensPerQuestion == 0 && go_on_ && !go_on_(tokens_so_far_, tokens_.misses()))
      return false;
  }
  if (block.type == BlockType::kDynamic)
    tables_.code(coder_, predict_tables(block.tokens, plain), block.tables);
  return true;
}

}  // namespace ssmar::codec::deflate
