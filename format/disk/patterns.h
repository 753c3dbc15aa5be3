// Shell patterns over member names, with tar's rules: * and ? match a slash too.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ssmar::format {

// What is left out. A pattern may match from the start of any part of a name, unless it starts with "./".
class Exclusions {
 public:
  void add(std::string_view pattern);
  void add_version_control();

  bool excludes(const std::string& name) const;
  // A pattern with a slash may also spell the path on the disk: src/app/tmp, when src/app is packed.
  bool excludes_path(std::string_view path) const;

 private:
  struct Pattern {
    std::string glob;
    bool anchored = false;
  };

  std::vector<Pattern> patterns_;
};

// What is taken out. A pattern matches from the start of a name, and a folder brings what is in it.
// No pattern at all selects everything.
class NamePatterns {
 public:
  explicit NamePatterns(const std::vector<std::string>& patterns);

  bool selects(const std::string& name);

  // The patterns, as they were typed, that no call of selects() has matched.
  std::vector<std::string> unmatched() const;

 private:
  struct Pattern {
    std::string typed;
    std::string glob;
    bool matched = false;
  };

  std::vector<Pattern> patterns_;
};

}  // namespace ssmar::format
