// Decodes batches side by side, holds them against their files' checksums, and hands them over in order.
#pragma once

#include <functional>
#include <optional>

#include "format/base/checksum.h"
#include "format/base/ordered_pool.h"
#include "format/scan/stored_batch.h"

namespace ssmar::format {

struct DecodedBatch {
  StoredBatch stored;
  Bytes plain;
  std::vector<std::optional<ByteView>> contents;  // of each item that was reached and is sound
  bool damaged = false;
};

class BatchDecoder {
 public:
  using Deliver = std::function<void(const DecodedBatch&)>;

  BatchDecoder(const Resources& resources, DamageLog& log) : pool_(resources), log_(log) {}

  // Decodes the first `wanted` plain bytes. A long file's last piece is sound only if the whole file is, as
  // far as all of its pieces were submitted.
  void submit(StoredBatch stored, std::uint64_t wanted, Deliver deliver = {});

  OrderedPool& pool() { return pool_; }

 private:
  void check_long_file(DecodedBatch& decoded);

  OrderedPool pool_;
  DamageLog& log_;
  SharedNames long_file_;
  std::uint64_t long_file_bytes_ = 0;
  RunningChecksum long_file_checksum_;
};

}  // namespace ssmar::format
