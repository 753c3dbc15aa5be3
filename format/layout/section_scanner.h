// Finds the sections of an archive, in order, past any damage. It seeks only if the source can.
#pragma once

#include <functional>
#include <optional>

#include "format/base/limits.h"
#include "format/layout/section.h"

namespace ssmar::format {

class SectionScanner {
 public:
  // Starts at the start of `source`. `tick` is called now and then with the offset reached.
  SectionScanner(Source& source, std::function<void(std::uint64_t)> tick);

  std::uint64_t offset() const { return offset_; }

  // The next `count` bytes, or fewer at the end. Valid until the next call.
  ByteView peek(std::size_t count);
  std::uint64_t skip(std::uint64_t count);  // returns how many there were

  // Moves past the next sound header. None at the end, or if there is none within about `reach` bytes.
  std::optional<SectionHeader> next_header(std::uint64_t reach = kUnlimited);

  // The payload of the header just returned, unmasked; shorter than declared if the source ends first.
  Bytes read_payload(const SectionHeader& header);

 private:
  ByteView buffered() const { return ByteView(buffer_).subspan(used_); }
  void look_back();
  bool search(std::uint64_t reach);

  Source& source_;
  std::function<void(std::uint64_t)> tick_;
  bool seekable_;
  Bytes buffer_;
  std::size_t used_ = 0;
  std::uint64_t offset_ = 0;
  std::optional<std::uint64_t> payload_start_;  // of the last section
  std::uint64_t searched_until_ = 0;
};

}  // namespace ssmar::format
