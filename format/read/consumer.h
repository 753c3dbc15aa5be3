// Whoever receives the members of an archive.
#pragma once

#include <memory>
#include <string>

#include "format/base/io.h"
#include "format/layout/entry.h"

namespace ssmar::format {

// Receives one file's content, in order, and only bytes whose checksum held. If it is destroyed before
// finish(), the file is incomplete and must be thrown away.
class FileOutput : public Pinned {
 public:
  virtual void write(ByteView bytes) = 0;
  virtual void skip(std::uint64_t count);  // a hole, perhaps at the very end; by default it writes zeros
  virtual void finish() = 0;
};

// Members arrive in the order of storage: a folder may come before or after what it holds, or never.
// `again` is true only from a pipe, for a newer version of a name that was handed over before.
class Consumer : public Pinned {
 public:
  // A regular file; null declines it, and its next hard link is then offered as a file instead. From a pipe,
  // the size of a long stream is kUnknownSize. Identical files that span batches are open together, 128 at
  // most, unless they are asked for one at a time.
  virtual std::unique_ptr<FileOutput> open(const Entry& entry, bool again) = 0;

  // Any other member. A hard link comes after its target was finished.
  virtual void create(const Entry& entry, bool again) = 0;

  // Only from a pipe: a name that was handed over is gone in a later generation. A folder follows its
  // content.
  virtual void remove(const std::string& name) = 0;
};

}  // namespace ssmar::format
