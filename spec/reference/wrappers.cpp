#include "wrappers.h"

#include <lzma.h>

#include <algorithm>

#include "deflate.h"

namespace reference {
namespace {

std::string little_endian(u64 value) {
  std::string bytes;
  for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(value >> shift);
  return bytes;
}

std::string big_endian(u64 value) {
  const std::string bytes = little_endian(value);
  return {bytes.rbegin(), bytes.rend()};
}

u64 crc32(std::string_view bytes) {
  return lzma_crc32(reinterpret_cast<const u8*>(bytes.data()), bytes.size(), 0);
}

u64 adler32(std::string_view bytes) {
  u64 a = 1;
  u64 b = 0;
  for (const char byte : bytes) {
    a = (a + static_cast<u8>(byte)) % 65521;
    b = (b + a) % 65521;
  }
  return b << 16 | a;
}

std::string base64(std::string_view bytes, u64 quads_in_line, const std::string& separator) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string out;
  for (u64 quad = 0; 3 * quad < bytes.size(); ++quad) {
    if (quads_in_line > 0 && quad > 0 && quad % quads_in_line == 0) out += separator;
    const std::string_view three = bytes.substr(3 * quad, 3);
    u64 value = 0;
    for (u64 i = 0; i < 3; ++i) value = value << 8 | (i < three.size() ? static_cast<u8>(three[i]) : 0);
    for (u64 i = 0; i < 4; ++i) out += i <= three.size() ? kDigits[value >> (18 - 6 * i) & 63] : '=';
  }
  return out;
}

std::string png_chunks(const std::string& bytes, u64 n) {
  std::string out;
  for (u64 at = 0; at < bytes.size(); at += n) {
    const std::string chunk = "IDAT" + bytes.substr(at, n);
    out += big_endian(chunk.size() - 4) + chunk + big_endian(crc32(chunk));
  }
  return out;
}

struct Recipe {
  std::string step(int depth) {
    const u8 kind = steps.byte();
    known(kind <= 7, "recipe step", kind);
    must(kind != 0, "a recipe ends a layer that it never began");
    std::string made = kind == 1   ? std::string(leaves.bytes(steps.varint()))
                       : kind == 2 ? steps.text()
                                   : layer(kind, depth);
    must(!made.empty() && made.size() <= allowance, "a step makes nothing, or too much");
    allowance -= made.size();
    return made;
  }

  std::string layer(u8 kind, int depth) {
    must(depth < 4, "layers lie too deep");
    const u64 number = kind == 6 ? steps.varint(0, 1024) : kind == 7 ? steps.varint(1, 1 << 26) : 0;
    const std::string text = kind == 7 ? "" : steps.text(kind == 6 ? 32 : UINT64_MAX);
    std::string content;
    while (!steps.rest().starts_with('\0')) content += step(depth + 1);
    steps.byte();
    if (kind == 6) return base64(content, number, text);
    if (kind == 7) return png_chunks(content, number);
    std::string made = rebuild_segment(text, content);
    if (kind == 4) made += big_endian(adler32(content));
    if (kind == 5) made += little_endian(crc32(content)) + little_endian(content.size());
    return made;
  }

  Fields steps, leaves;
  u64 allowance = 0;
};

}  // namespace

u64 allowance_of(u64 wrapper_length) { return std::min<u64>(65536 + 2048 * wrapper_length, 1 << 26); }

std::string rebuild_wrapper(std::string_view inside, u64 length) {
  Fields leaves(inside);
  const Fields steps(leaves.bytes(leaves.varint()));
  Recipe recipe{steps, leaves, allowance_of(length)};
  std::string made;
  while (!recipe.steps.empty()) made += recipe.step(0);
  must(made.size() == length && recipe.leaves.empty(), "a wrapper does not come to its length");
  return made;
}

}  // namespace reference
