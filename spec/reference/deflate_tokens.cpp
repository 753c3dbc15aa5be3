#include "deflate_tokens.h"

namespace reference {

TokenReader::TokenReader(Corrections& in, std::string_view plain) : in_(in), p_(plain) {
  level_ = in.bits(4);
  window_bits_ = in.unless(15, 4);
  wide_ = in.rare();
  filtered_ = in.rare();
  i_ = in.unless(0, 16);
  must(level_ >= 1 && level_ <= 9 && window_bits_ >= 9 && i_ <= 32768 && i_ <= plain.size(),
       "a segment starts wrong");
  good_ = std::array{4, 4, 4, 4, 8, 8, 8, 32, 32}[level_ - 1];
  lazy_ = std::array{4, 5, 6, 4, 16, 16, 32, 128, 258}[level_ - 1];
  nice_ = std::array{8, 16, 32, 16, 32, 128, 128, 258, 258}[level_ - 1];
  steps_ = std::array{4, 8, 32, 16, 32, 128, 256, 1024, 4096}[level_ - 1];
}

u64 TokenReader::before(u64 place) {
  const auto byte = [&](u64 i) -> u64 { return i < p_.size() ? static_cast<u8>(p_[i]) : 0; };
  const u64 s = wide_ ? 6 : 5;
  for (u64 i = before_.size(); i <= place; ++i) {
    u32& last =
        last_with_hash_[((byte(i) << 2 * s) ^ (byte(i + 1) << s) ^ byte(i + 2)) % (wide_ ? 65536 : 32768)];
    before_.push_back(last);
    last = static_cast<u32>(i);
  }
  return before_[place];
}

u64 TokenReader::agree(u64 a, u64 b, u64 most) const {
  u64 length = 0;
  while (length < most && p_[a + length] == p_[b + length]) ++length;
  return length;
}

DeflateToken TokenReader::search(u64 i, u64 n) {
  const u64 most = std::min<u64>(258, p_.size() - i);
  const u64 far = (u64{1} << window_bits_) - 262;
  const u64 steps = n >= good_ ? steps_ / 4 : steps_;
  DeflateToken best;
  for (u64 at = before(i), step = 0; at != 0 && step < steps; at = before(at), ++step) {
    if (i - at > far || (i - at == far && step > 0)) break;
    const u64 length = agree(at, i, most);
    if (length <= n) continue;
    best = {n = length, i - at};
    if (length >= nice_) break;
  }
  if (level_ > 3 && ((best.length == 3 && best.distance > 4096) || (filtered_ && best.length <= 5)))
    return {};
  return best;
}

DeflateToken TokenReader::read_match(DeflateToken longest, u64 s) {
  const u64 m = longest.is_literal() ? 2 : longest.length;
  DeflateToken match{m, 0};
  if (m < 3 || !in_.flag({"as long", {s}})) {
    const bool longer = m <= 3 || in_.flag({"is longer", {s}});
    match.length =
        longer ? m + 1 + in_.number({"longer", {s / 2}}) : m - 1 - in_.number({"shorter", {s / 2}});
  }
  must(match.length >= 3 && match.length <= 259 && match.size() <= left(), "a match has a wrong length");
  const u64 r = match.length < m ? 0 : match.length == m ? 1 : 2;
  if (!in_.flag({"in chain", {r}})) {
    match.distance = 1 + in_.number({"distance"});
    must(match.distance <= 32768 && match.distance <= i_, "a match lies too far back");
    return match;
  }
  u64 rank = in_.number({"rank", {r}});
  for (u64 at = before(i_), step = 0; at != 0 && step < 4096 && i_ - at <= 32768; at = before(at), ++step) {
    if (agree(at, i_, match.size()) == match.size() && rank-- == 0) return {match.length, i_ - at};
  }
  throw Damaged("no match has that rank");
}

DeflateToken TokenReader::read() {
  must(left() > 0, "a block has more tokens than bytes");
  const DeflateToken longest = held_.is_literal() ? search(i_, 2) : held_;
  const bool tries_next = level_ > 3 && !longest.is_literal() && longest.length < lazy_;
  const DeflateToken next = tries_next ? search(i_ + 1, longest.length) : DeflateToken();
  DeflateToken token = next.is_literal() ? longest : DeflateToken();

  u64 s = token.is_literal() ? 1 : 0;
  for (const u64 from : {3, 4, 5, 7, 11, 19, 35}) s += longest.length >= from ? 2 : 0;
  missed_ = misses_ < 4 ? in_.flag({"early"}) : in_.flag({"miss", {s, missed_ ? 1U : 0U}});
  if (missed_) {
    ++misses_;
    token = !token.is_literal() && in_.flag({"literal", {s}}) ? DeflateToken() : read_match(longest, s);
  }
  held_ = token.is_literal() ? next : DeflateToken();
  i_ += token.size();
  if (level_ <= 3 && token.size() > lazy_) before_.resize(i_);
  return token;
}

void TokenReader::pass_stored(u64 size) {
  i_ += size;
  if (size > 0) held_ = {};
}

}  // namespace reference
