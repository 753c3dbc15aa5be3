// Entries and their content -> an archive. See spec/container.md.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "codec/block.h"
#include "format/base/io.h"
#include "format/base/resources.h"
#include "format/layout/entry.h"

namespace ssmar::format {

inline constexpr std::size_t kMinBlockBytes = 1024;

// A member whose content can be read more than once.
struct Input {
  Entry entry;  // never a hard link (see `identity`), and of known size
  // For a file: opens its content, holes included, from the start. An IoError from it, or from what it
  // returns, skips the member with a notice. Few sources are open at a time.
  std::function<std::unique_ptr<Source>()> open;
  // Device and inode, for an input with several names. Equal ones become hard links.
  std::optional<std::pair<std::uint64_t, std::uint64_t>> identity;
};

struct Notice {
  enum class Kind : std::uint8_t {
    kSkipped,  // the member is not in the archive
    kChanged,  // it is, but it changed while it was read
    kRemark,   // about the archive; no reason for an exit status
  };
  Kind kind = Kind::kRemark;
  std::string name;  // empty for a remark
  std::string reason;
};

struct WriteOptions {
  codec::Settings settings;
  std::size_t block_size = 0;     // 0 for the codec's default; else kMinBlockBytes to codec::kMaxBlockBytes
  unsigned recovery_percent = 0;  // when appending, 0 keeps what the archive has
  bool verify = false;            // decode each block again and compare
  std::optional<Shard> shard;     // write a part: one call of add_all, with the same inputs for each part
  Resources resources;
  Limits limits;  // for the archive appended to; new content beyond them gets a remark
  std::function<void(const Notice&)> on_notice;
  std::function<void(const Entry&)> on_stored;  // as each member is taken in
};

struct WriteSummary {
  std::uint64_t entries = 0;
  std::uint64_t files = 0;          // regular files and hard links among them
  std::uint64_t unchanged = 0;      // entries that an append left out
  std::uint64_t plain_bytes = 0;    // the sizes of the files; a hard link adds nothing
  std::uint64_t archive_bytes = 0;  // of the archive, or by how much an append made it grow
};

// After an exception a writer can only be destroyed. Syncing, closing and naming a new file is the caller's.
class Writer {
 public:
  // A new archive, in one pass. Given an empty Storage, recovery records cover the archive as a whole;
  // given a pipe, each 64 MiB of it.
  Writer(Sink& sink, WriteOptions options);

  // Appending, in either way, leaves out inputs whose metadata and checksum are as stored.
  // False when recovery records must be made anew, or the last append has lost its end.
  static bool can_append_in_place(Storage& archive, const WriteOptions& options);
  // Syncs by itself. Until finish() returns, readers see the old content; a writer destroyed before that
  // puts the file back as it was. The caller keeps other writers away (flock).
  static Writer append_in_place(Storage& archive, WriteOptions options);
  // Copies the blocks of `archive`, which must have a size, to a new one without decoding them.
  static Writer append_to_copy(Source& archive, Sink& copy, WriteOptions options);

  Writer(Writer&&) noexcept;
  Writer& operator=(Writer&&) noexcept;
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;
  ~Writer();

  // Sorts like beside like and stores identical files once. The order of `inputs` does not matter; two with
  // one name are an Error.
  void add_all(std::vector<Input> inputs);

  // One member whose content can be read only once: standard input (size kUnknownSize) or a member of a tar.
  // `content` is for files, holes included; its errors are not caught, and ending early is an Error. A hard
  // link must follow its target. A later member replaces an earlier one of the same name.
  void add(Entry entry, Source* content = nullptr);

  WriteSummary finish();

 private:
  class State;
  explicit Writer(std::unique_ptr<State> state);
  State& state();

  std::unique_ptr<State> state_;
};

}  // namespace ssmar::format
