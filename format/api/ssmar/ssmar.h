// The public C++ interface of ssmar. It needs the standard library alone. See docs/api.md.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace ssmar {

// Every failure of the library but std::bad_alloc. Exceptions of your streams and callbacks pass through.
class Failure : public std::runtime_error {
 public:
  enum class Kind { kDamaged, kUnsupported, kLimitExceeded, kInputOutput, kOther, kLocked };

  Failure(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

  Kind kind() const noexcept { return kind_; }

 private:
  Kind kind_;
};

// Options are plain values, and may be constexpr. What a view in them shows must last until the call that
// takes them returns.
struct PackOptions {
  enum class Codec { kMix, kXz, kStore };
  enum class Level { kFast, kDefault, kMax };

  Codec codec = Codec::kMix;
  Level level = Level::kDefault;
  unsigned threads = 1;           // the bytes are the same for any number
  std::size_t block_size = 0;     // 0 for the level's default
  unsigned recovery_percent = 0;  // Reed-Solomon records, for 'ssmar repair'
  // With either of these the archive is encrypted, and any one of them opens it.
  std::string_view password = {};
  std::string_view recipients = {};  // "age1...", one a line
};

struct UnpackOptions {
  unsigned threads = 1;
  std::uint64_t max_size = UINT64_MAX;                      // of all that one call decodes
  std::uint64_t max_memory = UINT64_MAX;                    // for the blocks being decoded
  std::uint64_t max_block_size = std::uint64_t{256} << 20;  // raise it to open an archive with larger blocks
  std::uint64_t max_entries = 50'000'000;
  // With either of these, an archive that is not encrypted is refused.
  std::string_view password = {};
  std::string_view identities = {};  // the text of a key file of age-keygen's
};

// The result is an archive of one file.
std::string compress(std::string_view plain, const PackOptions& options = {});
std::string decompress(std::string_view archive, const UnpackOptions& options = {});

struct MemberInfo {
  enum class Type { kFile, kDirectory, kSymbolicLink, kHardLink, kOther };

  std::string name;  // as stored: it may be "../x" or "/x", so check it before you make a path of it
  Type type = Type::kFile;
  std::uint32_t mode = 0;     // when writing, 0 stands for 0644, or 0755 for all but files
  std::int64_t modified = 0;  // seconds since 1970
  std::uint32_t modified_nanoseconds = 0;
  std::string link_target;
  std::uint64_t size = 0;  // ignored when writing
};

// Writes in one pass. After a Failure it can only be destroyed. Without finish(), the archive is incomplete.
class ArchiveWriter {
 public:
  explicit ArchiveWriter(std::ostream& archive, const PackOptions& options = {});
  ArchiveWriter(ArchiveWriter&&) noexcept;
  ArchiveWriter& operator=(ArchiveWriter&&) noexcept;
  ~ArchiveWriter();

  // Only a file has content. A later member replaces an earlier one of the same name.
  void add(const MemberInfo& member, std::string_view content = {});
  void add(const MemberInfo& member, std::istream& content);  // to its end, in bounded memory
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Reads from where the stream stands. One that cannot seek serves a single call.
class ArchiveReader {
 public:
  explicit ArchiveReader(std::istream& archive, const UnpackOptions& options = {});
  ArchiveReader(ArchiveReader&&) noexcept;
  ArchiveReader& operator=(ArchiveReader&&) noexcept;
  ~ArchiveReader();

  std::vector<MemberInfo> members();  // sorted by name; decodes nothing

  // One file. The last blocks that were decoded are kept for the next call.
  std::string read(std::string_view name);
  void read(std::string_view name, std::ostream& content);

  // Every member in the order of storage, with a file's whole content.
  void read_all(const std::function<void(const MemberInfo&, std::string_view content)>& visit);

  void verify();  // decodes everything

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ssmar
