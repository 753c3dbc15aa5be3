// Members -> the disk.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "format/read/reader.h"
#include "tools/disk/accounts.h"
#include "tools/disk/folders.h"
#include "tools/system/console.h"
#include "tools/system/temporary_name.h"

namespace ssmar::tools {

struct RestoreOptions {
  std::string destination;
  bool force = false;
  std::size_t strip_components = 0;
};

// Writes only below the destination, and gives a member its name only once it is whole. A member that cannot
// be restored is reported and skipped; a fault of the disk throws.
class Restorer final : public format::Consumer {
 public:
  Restorer(RestoreOptions options, Console& console);

  // False if --strip-components leaves nothing of the name.
  bool has_place_for(const format::Entry& entry) const { return !place_of(entry.name).empty(); }

  std::unique_ptr<format::FileOutput> open(const format::Entry& entry, bool again) override;
  void create(const format::Entry& entry, bool again) override;

  // Folders get their metadata last: creating a child would change the time again, or be forbidden.
  void finish_folders();

  // Happens by itself with the first member, so that a wrong archive leaves no empty folder behind.
  void create_destination();

  std::uint64_t files() const { return files_; }
  std::uint64_t bytes() const { return bytes_; }

 private:
  class File;

  // Where a member goes, in a folder that is good until the cursor moves.
  struct Site {
    std::string place;
    int folder;
    std::string leaf;
    std::optional<FileStatus> occupant;
    bool may_replace;
  };

  std::string place_of(const std::string& name) const;
  Site prepare(const format::Entry& entry, bool again);
  void make_way(const Site& site);
  void create_folder(const format::Entry& entry, const Site& site);
  void create_hard_link(const format::Entry& entry, const Site& site);
  void create_special(const format::Entry& entry, const Site& site);
  void finish_folder(const std::string& place, format::Entry entry);
  void note_lost_metadata(const std::string& name, const std::optional<std::string>& problem);

  template <class Step>
  void attempt(const std::string& name, const Step& step);

  RestoreOptions options_;
  Console& console_;
  CurrentFolder current_folder_;
  std::optional<FolderCursor> cursor_;
  Accounts accounts_;
  std::map<std::string, format::Entry, std::greater<>> folders_;  // by place; a folder follows its content
  std::set<std::string> not_restored_;                            // by name
  std::map<std::string, std::string> stripped_names_;             // by place
  bool told_of_absolute_names_ = false;
  std::uint64_t files_ = 0;
  std::uint64_t bytes_ = 0;
};

}  // namespace ssmar::tools
