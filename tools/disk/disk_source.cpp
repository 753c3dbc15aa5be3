#include "tools/disk/disk_source.h"

#include <fcntl.h>

#include "format/base/file_io.h"

namespace ssmar::tools {
namespace {

// The part of a status that is kept for each file, of which there may be millions.
struct Version {
  explicit Version(const FileStatus& status)
      : device(status.st_dev),
        inode(status.st_ino),
        size(status.st_size),
        modified{status.st_mtim.tv_sec, static_cast<std::uint32_t>(status.st_mtim.tv_nsec)} {}

  bool operator==(const Version&) const = default;

  dev_t device;
  ino_t inode;
  off_t size;
  format::Timestamp modified;
};

class DiskSource final : public format::Source {
 public:
  DiskSource(Descriptor file, const std::string& path, const Version& seen)
      : file_(std::move(file)), content_(file_.get(), path), seen_(seen) {}

  std::size_t read(format::Buffer buffer) override { return content_.read(buffer); }
  std::optional<std::uint64_t> size() override { return content_.size(); }
  void seek(std::uint64_t offset) override { content_.seek(offset); }
  std::uint64_t skip(std::uint64_t count) override { return content_.skip(count); }
  bool changed() override { return Version(status_of(file_.get(), "it")) != seen_; }

 private:
  Descriptor file_;
  format::FileSource content_;
  Version seen_;
};

}  // namespace

std::function<std::unique_ptr<format::Source>()> disk_opener(int base, std::string path,
                                                             const FileStatus& seen) {
  return [base, path = std::move(path), seen = Version(seen)]() -> std::unique_ptr<format::Source> {
    Descriptor file = try_open(base, path, O_RDONLY | O_NONBLOCK);  // it might be a FIFO by now
    const FileStatus now = status_of(checked(file.get(), "open", "it"), "it");
    if (!S_ISREG(now.st_mode) || now.st_dev != seen.device || now.st_ino != seen.inode) {
      throw IoError("another file has taken its place", ESTALE);
    }
    return std::make_unique<DiskSource>(std::move(file), "it", seen);
  };
}

}  // namespace ssmar::tools
