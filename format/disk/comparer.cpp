#include "format/disk/comparer.h"

#include <fcntl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <filesystem>

#include "format/base/file_io.h"
#include "format/base/names.h"
#include "format/disk/folders.h"
#include "format/disk/node.h"

namespace ssmar::format {
namespace {

constexpr std::size_t kChunkBytes = std::size_t{256} << 10;

// Empty if there is none that shows without reading the content.
std::string_view difference_between(const Entry& entry, const FileStatus& status, int descriptor) {
  if ((status.st_mode & S_IFMT) != file_type_bits(entry.type)) return "the type differs";
  if (entry.type == EntryType::kSymbolicLink) {
    return Node(descriptor, "", ".").link_target() == entry.link_target ? "" : "the link's target differs";
  }
  if (entry.type == EntryType::kFile && entry.size != kUnknownSize &&
      entry.size != static_cast<std::uint64_t>(status.st_size)) {
    return "the size differs";
  }
  if ((S_ISCHR(status.st_mode) || S_ISBLK(status.st_mode)) &&
      status.st_rdev != makedev(entry.device_major, entry.device_minor)) {
    return "the device number differs";
  }
  return (status.st_mode & 07777) == entry.mode ? "" : "the mode differs";
}

}  // namespace

class Comparer::File final : public FileOutput {
 public:
  File(Comparer& comparer, std::string name, const FileStatus& status)
      : comparer_(comparer), name_(std::move(name)), status_(status) {}
  ~File() override {
    if (comparer_.reader_ == this) comparer_.reader_ = nullptr;
  }

  void write(ByteView bytes) override {
    while (!bytes.empty() && same_) {
      const ByteView wanted = bytes.first(std::min(bytes.size(), kChunkBytes));
      same_ = as_text(read_next(wanted.size())) == as_text(wanted);
      bytes = bytes.subspan(wanted.size());
    }
  }

  void skip(std::uint64_t count) override {
    const std::uint64_t end = offset_ + count;
    while (offset_ < end && same_) {
      const off_t data = lseek(descriptor(), static_cast<off_t>(offset_), SEEK_DATA);
      if (data >= 0 || errno == ENXIO) offset_ = std::min(end, static_cast<std::uint64_t>(data));
      const ByteView found = read_next(std::min<std::uint64_t>(end - offset_, kChunkBytes));
      same_ = std::all_of(found.begin(), found.end(), [](std::uint8_t byte) { return byte == 0; });
    }
  }

  void finish() override {
    if (!same_ || FileStorage(descriptor(), name_).size() != offset_)
      comparer_.differences_[name_] = "the content differs";
  }

 private:
  // Many copies of a long file are under way together, so they take turns with one descriptor.
  int descriptor() {
    if (std::exchange(comparer_.reader_, this) != this) {
      comparer_.file_ = comparer_.open_for_reading(name_);
      if (!same_file(status_of(checked(comparer_.file_.get(), "read", name_), name_), status_))
        throw failure("read", name_, ESTALE);
    }
    return comparer_.file_.get();
  }

  ByteView read_next(std::size_t count) {
    comparer_.observer_.tick();
    Bytes& buffer = comparer_.buffer_;
    buffer.resize(count);
    buffer.resize(FileStorage(descriptor(), name_).read_at(offset_, buffer));
    offset_ += count;
    return buffer;
  }

  Comparer& comparer_;
  std::string name_;
  FileStatus status_;
  std::uint64_t offset_ = 0;
  bool same_ = true;
};

Comparer::Comparer(const std::string& folder, Observer observer)
    : folder_(open_path(AT_FDCWD, folder, O_PATH | O_DIRECTORY)), observer_(std::move(observer)) {
  for (const std::string& path : {folder, std::filesystem::canonical(folder).native()}) {
    const std::string leaf(leaf_of(relative_name(path)));
    if (!leaf.empty() && !try_open(folder_.get(), leaf, O_PATH | O_NOFOLLOW).is_open())
      own_names_.insert(leaf);
  }
}

std::string Comparer::path_of(const std::string& name) const {
  const std::string place = relative_name(name);
  const bool is_inside = own_names_.contains(place.substr(0, place.find('/')));
  return join_names(".", is_inside ? strip_components(place, 1).value_or("") : place);
}

// Records what differs in the metadata. Returns the file, opened as a path only, if it is of the right type.
std::optional<Descriptor> Comparer::find(const Entry& entry) {
  observer_.tick();
  remove(entry.name);  // an older version
  members_.insert(entry.name);
  Descriptor found = try_open(folder_.get(), path_of(entry.name), O_PATH | O_NOFOLLOW);
  if (!found.is_open()) {
    differences_[entry.name] = errno == ENOENT ? "not on the disk" : failure("read", "it").what();
    return {};
  }
  const FileStatus status = status_of(found.get(), entry.name);

  if (const std::string_view difference = difference_between(entry, status, found.get());
      !difference.empty()) {
    differences_[entry.name] = difference;
  } else if (modification_time(status) != entry.modified && entry.type != EntryType::kDirectory) {
    other_times_.insert(entry.name);
  }
  if ((status.st_mode & S_IFMT) != file_type_bits(entry.type)) return {};
  return found;
}

Descriptor Comparer::open_for_reading(const std::string& name) const {
  return try_open(folder_.get(), path_of(name), O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
}

std::unique_ptr<FileOutput> Comparer::open(const Entry& entry, bool /*again*/) {
  if (!find(entry)) return nullptr;
  const Descriptor file = open_for_reading(entry.name);
  if (file.is_open()) return std::make_unique<File>(*this, entry.name, status_of(file.get(), entry.name));
  differences_[entry.name] = failure("read", "it").what();
  return nullptr;
}

void Comparer::create(const Entry& entry, bool /*again*/) {
  const std::optional<Descriptor> found = find(entry);
  if (found && entry.type == EntryType::kDirectory) folders_.insert(entry.name);
  if (!found || entry.type != EntryType::kHardLink) return;

  // The target has been compared. A copy of a tree may hold two equal files in place of two names for one.
  const Descriptor target = try_open(folder_.get(), path_of(entry.link_target), O_RDONLY | O_NONBLOCK);
  if (!target.is_open() || differences_.contains(entry.link_target)) {
    differences_[entry.name] = "it is a link to " + entry.link_target + ", which differs";
  } else if (!same_file(status_of(target.get(), entry.link_target), status_of(found->get(), entry.name))) {
    const std::unique_ptr<FileOutput> copy = open(entry, false);
    if (!copy) return;
    FileSource original(target.get(), entry.link_target);
    Bytes buffer(kChunkBytes);
    while (const std::size_t count = original.read(buffer)) copy->write(ByteView(buffer).first(count));
    copy->finish();
  }
}

void Comparer::remove(const std::string& name) {
  members_.erase(name);
  folders_.erase(name);
  differences_.erase(name);
  other_times_.erase(name);
}

std::vector<std::string> Comparer::unarchived_in(const std::string& folder, const Exclusions& exclusions,
                                                 const FileStatus& archive) const {
  const Descriptor opened = open_path(folder_.get(), path_of(folder), O_PATH | O_DIRECTORY);
  std::vector<std::string> names;
  for (const std::string& leaf : names_in(opened.get(), "it")) {
    std::string name = join_names(folder, leaf);
    if (members_.contains(name) || exclusions.excludes(name)) continue;
    // A folder that holds members need not be one itself.
    const auto below = members_.lower_bound(name + '/');
    if (below != members_.end() && lies_within(*below, name)) continue;
    FileStatus status{};
    const bool examined = fstatat(opened.get(), leaf.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0;
    if (!examined || (!S_ISSOCK(status.st_mode) && !same_file(status, archive)))
      names.push_back(std::move(name));
  }
  return names;
}

void Comparer::find_unarchived(const Exclusions& exclusions, const FileStatus& archive) {
  for (const std::string& folder : folders_) {
    try {
      for (const std::string& name : unarchived_in(folder, exclusions, archive)) {
        differences_[name] = "not in the archive";
      }
    } catch (const IoError& error) {
      differences_[folder] = error.what();
    }
  }
  if (std::none_of(own_names_.begin(), own_names_.end(),
                   [&](const auto& name) { return members_.contains(name); })) {
    names_beside_ = unarchived_in("", exclusions, archive).size();
  }
}

}  // namespace ssmar::format
