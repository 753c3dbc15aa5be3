// Inflates gzip. libarchive can too, but checks no CRC, and would turn a damaged tar.gz into wrong data.
#pragma once

#include <zlib.h>

#include "format/base/io.h"

namespace ssmar::tools {

// Throws DamagedArchive. A checksum is known to hold only once the source has been read to its end.
class GzipSource final : public format::Source {
 public:
  explicit GzipSource(format::Source& compressed);
  ~GzipSource() override;

  std::size_t read(format::Buffer buffer) override;

 private:
  format::Source& compressed_;
  Bytes input_;
  z_stream stream_{};
  bool between_members_ = false;
};

}  // namespace ssmar::tools
