// Gathers damage and the names it touches, in bounded room for the messages.
#pragma once

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "format/scan/report.h"

namespace ssmar::format {

using SharedNames = std::shared_ptr<const std::vector<std::string>>;

class DamageLog {
 public:
  void add(std::uint64_t position, std::string message);
  // Says "<thing> is damaged (<reason> at bytes <start> to <end - 1>)".
  void add_span(const std::string& thing, const std::string& reason, std::uint64_t start, std::uint64_t end);

  void affect(const std::vector<std::string>& names) { affected_.insert(names.begin(), names.end()); }
  void affect(const SharedNames& names);  // once, for any number of one file's pieces
  void lose_names() { names_lost_ = true; }

  std::uint64_t count() const { return count_; }
  Report report(ArchiveInfo info) const;

 private:
  std::vector<Damage> damage_;
  std::uint64_t count_ = 0;
  std::set<std::string> affected_;
  SharedNames last_affected_;
  bool names_lost_ = false;
};

}  // namespace ssmar::format
