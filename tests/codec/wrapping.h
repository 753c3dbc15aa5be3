// Wraps bytes as other programs do, with zlib and by hand.
#pragma once

#include <zlib.h>

#include <string>
#include <string_view>
#include <vector>

#include "codec/bytes.h"

namespace ssmar::wrapping {

struct Deflater {
  int level = 6;
  int window_bits = 15;
  int memory = 8;
  int strategy = Z_DEFAULT_STRATEGY;
  std::size_t flush_every = 0;
};

// `framing` is -1 for none, 0 for zlib's and 16 for gzip's.
inline std::string deflated(std::string plain, Deflater how = {}, int framing = -1) {
  z_stream stream{};
  deflateInit2(&stream, how.level, Z_DEFLATED, framing < 0 ? -how.window_bits : how.window_bits + framing,
               how.memory, how.strategy);
  std::string out(8 * plain.size() + 1024, '\0');
  stream.next_in = reinterpret_cast<Bytef*>(plain.data());
  stream.next_out = reinterpret_cast<Bytef*>(out.data());
  stream.avail_out = out.size();
  while (how.flush_every > 0 && stream.total_in + how.flush_every < plain.size()) {
    stream.avail_in = how.flush_every;
    deflate(&stream, Z_SYNC_FLUSH);
  }
  stream.avail_in = plain.size() - stream.total_in;
  deflate(&stream, Z_FINISH);
  out.resize(stream.total_out);
  deflateEnd(&stream);
  return out;
}

inline std::string zlib(const std::string& plain, Deflater how = {}) { return deflated(plain, how, 0); }
inline std::string gzip(const std::string& plain, Deflater how = {}) { return deflated(plain, how, 16); }

inline std::string number(std::size_t value, int bytes, bool big_endian = false) {
  std::string out;
  for (int i = 0; i < bytes; ++i) out += static_cast<char>(value >> 8 * (big_endian ? bytes - 1 - i : i));
  return out;
}

inline std::size_t crc_of(std::string_view bytes) { return crc32(0, as_bytes(bytes).data(), bytes.size()); }

inline std::string zip_entry(const std::string& name, const std::string& plain, const std::string& stream) {
  return "PK\3\4" + number(20, 4) + number(8, 6) + number(crc_of(plain), 4) + number(stream.size(), 4) +
         number(plain.size(), 4) + number(name.size(), 4) + name + stream;
}

inline std::string zip_entry(const std::string& name, const std::string& plain) {
  return zip_entry(name, plain, deflated(plain));
}

inline std::string png(const std::string& pixels, std::size_t chunk_size) {
  const std::string stream = zlib(pixels, {.strategy = Z_FILTERED});
  std::string out = "\x89PNG\r\n\x1a\n";
  for (std::size_t at = 0; at < stream.size(); at += chunk_size) {
    const std::string chunk = "IDAT" + stream.substr(at, chunk_size);
    out.append(number(chunk.size() - 4, 4, true)).append(chunk).append(number(crc_of(chunk), 4, true));
  }
  return out + number(0, 4) + "IEND";
}

inline std::string base64(std::string_view plain, std::size_t line = 0, std::string_view separator = "\n") {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string out;
  for (std::size_t digit = 0; digit < (plain.size() + 2) / 3 * 4; ++digit) {
    if (line > 0 && digit > 0 && digit % line == 0) out += separator;
    const auto byte = [&](std::size_t at) {
      return at < plain.size() ? static_cast<std::uint8_t>(plain[at]) : 0;
    };
    const std::size_t at = digit * 6 / 8;
    out += at < plain.size() ? kDigits[(byte(at) << 8 | byte(at + 1)) >> (10 - digit * 6 % 8) & 63] : '=';
  }
  return out;
}

// What no usual writer makes: empty blocks, padding bits that are set, the second way to write a length of
// 258, and the longest distance. `text` must have from 32,768 to 65,535 bytes.
inline std::string odd_stream(const std::string& text) {
  std::string out;
  std::size_t size = 0;
  const auto put = [&](std::size_t value, int bits, bool highest_first = false) {
    for (int i = 0; i < bits; ++i, ++size) {
      if (size % 8 == 0) out += '\0';
      out.back() =
          static_cast<char>(out.back() | (value >> (highest_first ? bits - 1 - i : i) & 1) << size % 8);
    }
  };
  const auto pad = [&] { put(0x55, static_cast<int>((8 - size % 8) % 8)); };
  put(2, 10);  // a fixed block with only its end
  for (const std::string& stored : {std::string(), text}) {
    put(0, 3);
    pad();
    put(stored.size(), 16);
    put(~stored.size(), 16);
    for (const char byte : stored) put(static_cast<std::uint8_t>(byte), 8);
  }
  put(3, 3);
  put(0xc4, 8, true);  // symbol 284
  put(31, 5);
  put(29, 5, true);
  put(0x1fff, 13);
  put(0, 7);
  pad();
  return out;
}

// Without Huffman tables of zlib's own: each length of the runs' code is 5, and no run is longer than one.
inline std::string stream_with_odd_tables(const std::string& text) {
  std::vector<bool> bits;
  const auto put = [&](std::size_t value, int count, bool highest_first = false) {
    for (int i = 0; i < count; ++i) bits.push_back((value >> (highest_first ? count - 1 - i : i) & 1) != 0);
  };
  put(5, 3);
  put(3, 5);
  put(1, 5);
  put(15, 4);
  for (int i = 0; i < 19; ++i) put(5, 3);
  for (int i = 0; i < 262; ++i) put(i < 260 ? 9 : 1, 5, true);
  for (const char byte : text) put(static_cast<std::uint8_t>(byte), 9, true);
  put(256, 9, true);
  std::string out((bits.size() + 7) / 8, '\0');
  for (std::size_t i = 0; i < bits.size(); ++i)
    out[i / 8] = static_cast<char>(out[i / 8] | (bits[i] ? 1 : 0) << i % 8);
  return out;
}

}  // namespace ssmar::wrapping
