// Members <-> the files they were packed from.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "format/read/reader.h"
#include "tools/system/descriptor.h"
#include "tools/text/patterns.h"

namespace ssmar::tools {

// Looks for each member where `unpack ARCHIVE FOLDER` would put it. FOLDER may also be the packed folder
// itself.
class Comparer final : public format::Consumer {
 public:
  explicit Comparer(const std::string& folder);

  std::unique_ptr<format::FileOutput> open(const format::Entry& entry, bool again) override;
  void create(const format::Entry& entry, bool again) override;

  // What the archive's folders hold on the disk alone is a difference too, since deleting them would lose it.
  void find_unarchived(const Exclusions& exclusions, const FileStatus& archive);

  const std::map<std::string, std::string>& differences() const { return differences_; }  // by name
  std::uint64_t other_times() const { return other_times_.size(); }
  std::uint64_t names_beside() const {
    return names_beside_;
  }  // at the top, and so perhaps never meant to be in

 private:
  class File;

  std::string path_of(const std::string& name) const;
  std::optional<Descriptor> find(const format::Entry& entry);
  std::vector<std::string> unarchived_in(const std::string& folder, const Exclusions& exclusions,
                                         const FileStatus& archive) const;

  Descriptor folder_;
  std::string own_name_;  // of the folder, unless it holds something of that name
  std::set<std::string> members_;
  std::set<std::string> folders_;
  std::map<std::string, std::string> differences_;
  std::set<std::string> other_times_;
  std::uint64_t names_beside_ = 0;
};

}  // namespace ssmar::tools
