#include "format/disk/patterns.h"

#include <fnmatch.h>

#include <algorithm>

#include "format/base/names.h"

namespace ssmar::format {
namespace {

// A name such as "report[1].txt" is matched by its own spelling too.
bool matches(const std::string& glob, const char* name) {
  return lies_within(name, glob) || fnmatch(glob.c_str(), name, FNM_LEADING_DIR) == 0;
}

}  // namespace

void Exclusions::add(std::string_view pattern) {
  if (std::string glob = relative_name(pattern); !glob.empty()) {
    patterns_.push_back({std::move(glob), pattern.starts_with("./")});
  }
}

void Exclusions::add_version_control() {
  for (const std::string_view name :
       {".git", ".gitattributes", ".gitignore", ".gitmodules", ".hg", ".hgignore", ".hgtags", ".svn", ".bzr",
        ".bzrignore", ".bzrtags", ".jj", "_darcs", "CVS", ".cvsignore", "RCS", "SCCS"}) {
    add(name);
  }
}

bool Exclusions::excludes(const std::string& name) const {
  for (std::size_t start = 0; start < name.size(); ++start) {
    if (start > 0 && name[start - 1] != '/') continue;
    for (const auto& [glob, anchored] : patterns_) {
      if ((start == 0 || !anchored) && matches(glob, &name[start])) return true;
    }
  }
  return false;
}

bool Exclusions::excludes_path(std::string_view path) const {
  return std::any_of(patterns_.begin(), patterns_.end(), [path](const Pattern& pattern) {
    const std::string& glob = pattern.glob;
    return glob.find('/') != std::string::npos && !glob.starts_with('*') &&
           fnmatch(glob.c_str(), relative_name(path).c_str(), 0) == 0;
  });
}

NamePatterns::NamePatterns(const std::vector<std::string>& patterns) {
  for (const std::string& typed : patterns) patterns_.push_back({typed, relative_name(typed)});
}

bool NamePatterns::selects(const std::string& name) {
  bool selected = patterns_.empty();
  for (Pattern& pattern : patterns_) {
    if (!pattern.typed.empty() && matches(pattern.glob, name.c_str())) selected = pattern.matched = true;
  }
  return selected;
}

std::vector<std::string> NamePatterns::unmatched() const {
  std::vector<std::string> typed;
  for (const Pattern& pattern : patterns_) {
    if (!pattern.matched) typed.push_back(pattern.typed);
  }
  return typed;
}

}  // namespace ssmar::format
