// An archive -> entries and their content. See spec/container.md.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "format/base/io.h"
#include "format/base/resources.h"
#include "format/layout/entry.h"
#include "format/scan/report.h"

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
  // the size of a long stream is kUnknownSize. Identical files longer than a block are open together, 128 at
  // most, unless ExtractOptions::one_at_a_time is set.
  virtual std::unique_ptr<FileOutput> open(const Entry& entry, bool again) = 0;
  // Any other member. A hard link comes after its target was finished.
  virtual void create(const Entry& entry, bool again) = 0;
};

struct ReadOptions {
  Limits limits;
  Resources resources;
};

struct ExtractOptions {
  // Empty for every member. A chosen hard link whose target is not chosen arrives with the content.
  std::function<bool(const Entry&)> choose;
  // Go on past damage, and accept an archive without its start. Otherwise nothing past the first is handed
  // over.
  bool salvage = false;
  // For output to a stream. Long identical files are then decoded once each; from a pipe they are an Error.
  bool one_at_a_time = false;
};

struct VerifyOptions {
  bool quick = false;  // the stored bytes only
  Shard shard;         // of the blocks; each shard checks all of the structure
};

struct Listing {
  std::vector<Entry> entries;  // the newest version of each name, sorted so that a folder leads its content
  Report report;
};

// Damage is returned in the Report, never thrown: check Report::sound(). Thrown are NotAnArchive,
// UnsupportedArchive, LimitExceeded, IoError, and whatever the callbacks throw.
// A source that has a size can be read many times; a pipe serves one call, in one pass.
class Reader {
 public:
  explicit Reader(Source& source, ReadOptions options = {});
  Reader(const Reader&) = delete;
  Reader(Reader&&) = delete;
  Reader& operator=(const Reader&) = delete;
  Reader& operator=(Reader&&) = delete;
  ~Reader();

  // Decodes no blocks, and so does not check them.
  Listing list();
  Report inspect();  // likewise, without keeping the entries

  // Decodes only the blocks that hold chosen members, and only as far as those reach. A part is an Error.
  Report extract(Consumer& consumer, const ExtractOptions& options = {});

  // Checks every byte, and goes on past damage.
  Report verify(const VerifyOptions& options = {});

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ssmar::format
