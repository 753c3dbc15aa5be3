#include "tools/disk/restorer.h"

#include <fcntl.h>
#include <unistd.h>

#include <boost/filesystem/path.hpp>

#include "format/base/file_io.h"
#include "tools/disk/disk_object.h"
#include "tools/system/signals.h"
#include "tools/text/names.h"

namespace ssmar::tools {
namespace {

using format::Entry;
using format::EntryType;
using IfMissing = FolderCursor::IfMissing;

// One member is not restored, for a reason that is no failure of the system.
class Refusal : public Error {
 public:
  using Error::Error;
};

IfExists if_exists(bool may_replace) { return may_replace ? IfExists::kReplace : IfExists::kRefuse; }

Descriptor duplicate(int folder) { return Descriptor(checked(dup(folder), "open", "its folder")); }

}  // namespace

template <class Step>
void Restorer::attempt(const std::string& name, const Step& step) {
  const auto skip = [&](const Error& error) {
    not_restored_.insert(name);
    console_.skipped(name + ": " + error.what());
  };
  throw_if_interrupted();
  try {
    step();
  } catch (const Refusal& refusal) {
    skip(refusal);
  } catch (const IoError& error) {
    if (ends_all_writing(error.code())) throw Error(name + ": " + error.what());
    skip(error);
  }
}

class Restorer::File final : public format::FileOutput {
 public:
  File(Restorer& restorer, const Entry& entry, Site site)
      : restorer_(restorer), name_(entry.name), site_(std::move(site)), folder_(duplicate(site_.folder)) {
    site_.folder = folder_.get();
    object_.emplace(folder_.get(), temporary_.get(), entry, restorer.accounts_);
    content_ = try_open(folder_.get(), temporary_.get(), O_WRONLY | O_NOFOLLOW);
    checked(content_.get(), "create", "it");
  }

  void write(ByteView bytes) override {
    format::FileStorage(content_.get(), name_).write_at(size_, bytes);
    size_ += bytes.size();
  }

  void skip(std::uint64_t count) override {
    size_ += count;
    format::FileStorage(content_.get(), name_).truncate(size_);
  }

  void finish() override {
    // A power cut must not leave us with neither the old content nor the new.
    if (site_.occupant) sync_to_disk(content_.get(), name_);
    content_.close(name_);
    restorer_.attempt(name_, [this] {
      restorer_.note_lost_metadata(name_, object_->finish());
      restorer_.make_way(site_);
      temporary_.rename_to(site_.leaf, if_exists(site_.may_replace), "it");
      ++restorer_.files_;
      restorer_.bytes_ += size_;
      restorer_.console_.member(name_);
    });
  }

 private:
  Restorer& restorer_;
  std::string name_;
  Site site_;
  Descriptor folder_;
  std::optional<DiskObject> object_;  // outlives the name, so that an unfinished file never gets its mode
  TemporaryName temporary_{folder_.get()};
  Descriptor content_;
  std::uint64_t size_ = 0;
};

Restorer::Restorer(RestoreOptions options, Console& console)
    : options_(std::move(options)), console_(console) {}

void Restorer::create_destination() {
  if (cursor_) return;
  const std::string& path = options_.destination;
  boost::filesystem::path made;
  for (const boost::filesystem::path& part : boost::filesystem::path(path)) {
    made /= part;
    if (access(made.c_str(), F_OK) != 0 && mkdir(made.c_str(), 0777) != 0 && errno != EEXIST) {
      throw failure("create", path);
    }
  }
  cursor_.emplace(open_path(AT_FDCWD, path, O_PATH | O_DIRECTORY));
}

std::unique_ptr<format::FileOutput> Restorer::open(const Entry& entry, bool again) {
  create_destination();
  std::unique_ptr<format::FileOutput> file;
  attempt(entry.name, [&] { file = std::make_unique<File>(*this, entry, prepare(entry, again)); });
  return file;
}

void Restorer::create(const Entry& entry, bool again) {
  create_destination();
  attempt(entry.name, [&] {
    const Site site = prepare(entry, again);
    if (entry.type == EntryType::kDirectory) {
      create_folder(entry, site);
    } else if (entry.type == EntryType::kHardLink) {
      create_hard_link(entry, site);
    } else {
      create_special(entry, site);
    }
    console_.member(entry.name);
  });
}

void Restorer::finish_folders() {
  for (auto& folder : folders_) {
    const std::string name = folder.second.name;
    attempt(name, [&] { finish_folder(folder.first, std::move(folder.second)); });
  }
  folders_.clear();
}

std::string Restorer::place_of(const std::string& name) const {
  if (has_parent_step(name)) return name;  // to be refused aloud
  return std::string(strip_components(relative_name(name), options_.strip_components).value_or(""));
}

Restorer::Site Restorer::prepare(const Entry& entry, bool again) {
  if (has_parent_step(entry.name))
    throw Refusal("not restored, because '..' could lead out of the destination");
  if (entry.name.starts_with('/') && !std::exchange(told_of_absolute_names_, true)) {
    console_.notice("names that start with '/' are restored below " + options_.destination);
  }
  const std::string place = place_of(entry.name);
  const bool is_folder = entry.type == EntryType::kDirectory;
  if (options_.strip_components > 0 && !is_folder) {
    const std::string& first = stripped_names_.emplace(place, entry.name).first->second;
    if (first != entry.name)
      throw Refusal("not restored, because " + first + " has become " + place + " too");
  }

  // A newer version replaces the one that we restored, but not a file that was here before us.
  const bool may_replace = options_.force || (again && !not_restored_.contains(entry.name));
  Site site{place,
            cursor_->open(parent_of(place), IfMissing::kCreate),
            std::string(leaf_of(place)),
            {},
            may_replace};
  FileStatus status{};
  if (fstatat(site.folder, site.leaf.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0) {
    if (errno != ENOENT) throw failure("create", "it");
  } else if (may_replace || (is_folder && S_ISDIR(status.st_mode))) {
    site.occupant = status;
  } else {
    throw Refusal("already exists, and is left alone; --force replaces it");
  }
  return site;
}

// Renaming replaces anything but a folder. One that has content is never removed.
void Restorer::make_way(const Site& site) {
  if (!site.occupant || !S_ISDIR(site.occupant->st_mode)) return;
  checked(unlinkat(site.folder, site.leaf.c_str(), AT_REMOVEDIR), "replace", "the folder of that name");
  folders_.erase(site.place);
}

void Restorer::create_folder(const Entry& entry, const Site& site) {
  if (!site.occupant || !S_ISDIR(site.occupant->st_mode)) {
    if (site.occupant) checked(unlinkat(site.folder, site.leaf.c_str(), 0), "replace", "it");
    cursor_->create(site.leaf, (entry.mode & 0755) | S_IRWXU, "it");
  } else if (!cursor_->has_created(*site.occupant)) {
    // A folder that was here is merged into, and only --force changes the folder itself.
    if (!options_.force || (geteuid() != 0 && geteuid() != site.occupant->st_uid)) return;
    if ((site.occupant->st_mode & S_IRWXU) != S_IRWXU) {
      fchmodat(site.folder, site.leaf.c_str(), (site.occupant->st_mode & 07777) | S_IRWXU,
               AT_SYMLINK_NOFOLLOW);
    }
  }
  folders_.insert_or_assign(site.place, entry);
}

void Restorer::create_hard_link(const Entry& entry, const Site& site) {
  const std::string target = place_of(entry.link_target);
  if (has_parent_step(target) || not_restored_.contains(entry.link_target)) {
    throw Refusal("not restored, because " + entry.link_target + ", which it is a link to, was not");
  }
  const Descriptor folder = duplicate(site.folder);
  const Descriptor target_folder = duplicate(cursor_->open(parent_of(target), IfMissing::kFail));
  TemporaryName temporary(folder.get());
  checked(linkat(target_folder.get(), std::string(leaf_of(target)).c_str(), folder.get(),
                 temporary.get().c_str(), 0),
          "link it to", target);
  Site reopened = site;
  reopened.folder = cursor_->open(parent_of(site.place), IfMissing::kFail);
  make_way(reopened);
  temporary.rename_to(site.leaf, if_exists(site.may_replace), "it");
  ++files_;
}

void Restorer::create_special(const Entry& entry, const Site& site) {
  TemporaryName temporary(site.folder);
  note_lost_metadata(entry.name, DiskObject(site.folder, temporary.get(), entry, accounts_).finish());
  make_way(site);
  temporary.rename_to(site.leaf, if_exists(site.may_replace), "it");
}

void Restorer::finish_folder(const std::string& place, Entry entry) {
  // libarchive works on "." inside the folder, which no link can stand in for, and must be able to stay
  // there.
  const int folder = cursor_->open(place, IfMissing::kFail);
  const mode_t withheld = ~entry.mode & (S_IRUSR | S_IXUSR);
  entry.mode |= withheld;
  note_lost_metadata(entry.name, DiskObject(folder, ".", entry, accounts_).finish());
  if (withheld != 0)
    checked(chmod(".", status_of(folder, "it").st_mode & 07777 & ~withheld), "set", "its mode");
}

void Restorer::note_lost_metadata(const std::string& name, const std::optional<std::string>& problem) {
  if (problem) console_.skipped(name + ": restored without some of its metadata: " + *problem);
}

}  // namespace ssmar::tools
