#include "codec/content.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "codec/text/code_pages.h"
#include "codec/text/utf8.h"

namespace ssmar::codec {
namespace {

constexpr std::size_t kWindows = 16;
constexpr std::size_t kWindowBytes = 2 * kContentSampleBytes / kWindows;

// Windows start at multiples of four, so UTF-16 and UTF-32 keep their alignment.
Bytes sample_of(ByteView bytes) {
  if (bytes.size() <= kWindows * kWindowBytes) return {bytes.begin(), bytes.end()};
  Bytes sample;
  const std::size_t stride = (bytes.size() - kWindowBytes) / (kWindows - 1) / 4 * 4;
  for (std::size_t i = 0; i < kWindows; ++i) append(sample, bytes.subspan(i * stride, kWindowBytes));
  return sample;
}

std::optional<Content> executable_kind(ByteView bytes) {
  if (bytes.size() < 64) return std::nullopt;
  const auto field = [&](std::size_t at) { return ByteReader(bytes.subspan(at)).fixed<std::uint16_t>(); };
  const auto machine = [](bool x86, bool arm64) {
    return x86 ? Content::kX86Executable : arm64 ? Content::kArm64Executable : Content::kBinary;
  };
  const std::string_view text = as_text(bytes);
  if (text.starts_with("\177ELF")) return machine(field(18) == 3 || field(18) == 62, field(18) == 183);
  if (text.starts_with("\xcf\xfa\xed\xfe")) return machine(field(4) == 7, field(4) == 12);  // Mach-O
  const std::size_t pe = field(60);
  if (text.starts_with("MZ") && pe + 6 <= bytes.size() && field(pe) == ('P' | 'E' << 8) &&
      field(pe + 2) == 0) {
    return machine(field(pe + 4) == 0x14c || field(pe + 4) == 0x8664, field(pe + 4) == 0xaa64);
  }
  return std::nullopt;
}

// Backspace to carriage return, and escape, are all found in logs and manual pages.
constexpr bool is_odd_control(unsigned c) {
  constexpr std::uint32_t kUsual = 0x3fU << '\b' | 1U << 0x1b;
  return ((std::uint64_t{~kUsual} >> std::min(c, 0x20U)) & 1) != 0;
}

// Content that is not text would mislead every branch, so each is counted without one.
bool is_byte_text(ByteView sample) {
  std::uint32_t filled = 0;
  std::uint32_t nul_runs = 0;
  std::uint32_t controls = 0;
  std::uint32_t was_filled = 1;
  for (const std::uint8_t c : sample) {
    const std::uint32_t is_filled = c != 0 ? 1 : 0;
    filled += is_filled;
    nul_runs += was_filled & ~is_filled;
    controls += is_odd_control(c) ? is_filled : 0;
    was_filled = is_filled;
  }
  const std::uint32_t stray = filled >= 8 ? 1 : 0;
  return std::size_t{filled} * 32 > sample.size() && nul_runs <= filled / 7 + stray &&
         controls <= filled / 40 + stray;
}

// Whether it falls in the scripts and symbols that people write in.
bool is_written(unsigned unit) {
  // An ASCII letter read in the wrong order looks like an ideograph with a zero low byte.
  const bool ideograph = unit >= 0x4e00 && unit < 0xa000 && ((unit & 0xff) != 0 || unit == 0x4e00);
  return (unit < 0xe80 && !is_odd_control(unit)) || (unit >= 0x1e00 && unit < 0x2800 && unit != 0x2000) ||
         (unit >= 0x3000 && unit < 0x3100) || ideograph || (unit >= 0xac00 && unit < 0xe000) ||
         (unit >= 0xfe00 && unit < 0xfff0);
}

// How many code units are written ones, or 0 if over 4% are not.
std::size_t written_units(ByteView sample, std::size_t high_byte) {
  const std::size_t units = sample.size() / 2;
  std::size_t others = 0;
  for (std::size_t i = 0; i + 1 < sample.size(); i += 2) {
    if (!is_written(sample[i + high_byte] << 8 | sample[i + 1 - high_byte]) && ++others * 100 > units * 4)
      return 0;
  }
  return units - others;
}

// A table of small numbers has control characters among them, and no spaces.
bool is_utf32(ByteView sample, bool big_endian) {
  std::size_t written = 0;
  std::size_t blanks = 0;
  for (std::size_t i = 0; i + 4 <= sample.size(); i += 4) {
    std::uint32_t c = 0;
    for (std::size_t byte = 0; byte < 4; ++byte) c = c << 8 | sample[i + (big_endian ? byte : 3 - byte)];
    if (c > 0x10ffff) return false;
    written += is_odd_control(c) ? 0 : 1;
    blanks += c == ' ' || c == '\n' ? 1 : 0;
  }
  return written * 100 >= sample.size() / 4 * 99 && blanks * 1000 > written;
}

Content wide_text_or_binary(ByteView sample) {
  if (is_utf32(sample, false)) return Content::kUtf32Le;
  if (is_utf32(sample, true)) return Content::kUtf32Be;
  const std::size_t little = written_units(sample, 1);
  const std::size_t big = written_units(sample, 0);
  if (sample.size() < 4 || little + big == 0) return Content::kBinary;
  return little >= big ? Content::kUtf16Le : Content::kUtf16Be;
}

// Whether a third of what is not padding lies in runs of text, which are too long to be an accident.
bool holds_much_text(ByteView sample) {
  constexpr std::size_t kLeastRunBytes = 8;
  std::size_t filled = 0;
  std::size_t in_runs = 0;
  std::size_t run = 0;
  for (std::size_t i = 0; i < sample.size();) {
    const std::uint8_t c = sample[i];
    const std::size_t length =
        c >= 0x80 ? text::decode_utf8(sample.subspan(i)).length : (is_odd_control(c) ? 0 : 1);
    run = length > 0 ? run + length : 0;
    if (run >= kLeastRunBytes) in_runs += run - length < kLeastRunBytes ? run : length;
    i += std::max<std::size_t>(length, 1);
    filled += c != 0 ? std::max<std::size_t>(length, 1) : 0;
  }
  return filled * 32 > sample.size() && in_runs * 3 > filled;
}

Content encoding_of(ByteView sample) {
  std::size_t high = 0;
  std::size_t in_utf8 = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    if (sample[i] < 0x80) continue;
    ++high;
    in_utf8 += text::decode_utf8(sample.subspan(i)).length;
  }
  // A few stray bytes should not part a file from the blocks of its neighbours.
  if (in_utf8 * 10 >= high * 7 || high * 2000 < sample.size()) return Content::kText;
  return text::likeliest_code_page(sample);
}

}  // namespace

Content classify(ByteView bytes) {
  if (const auto kind = executable_kind(bytes)) return *kind;
  const Bytes sample = sample_of(bytes);
  if (is_byte_text(sample)) return encoding_of(sample);
  const Content kind = wide_text_or_binary(sample);
  return kind == Content::kBinary && holds_much_text(sample) ? Content::kTextWithBinary : kind;
}

}  // namespace ssmar::codec
