// An empty folder, and a shell in it that finds the installed commands.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <string_view>
#include <vector>

#include "format/layout/entry.h"

namespace ssmar::tools {

struct Outcome {
  int status = 0;  // 128 + N after signal N
  std::string out;
  std::string err;
};

// A member that `pack` would not make.
struct Crafted {
  std::string name;
  format::EntryType type = format::EntryType::kFile;
  std::string text = "crafted\n";  // the content, or the link's target
};

class Sandbox : public testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  // bash, with errexit and pipefail. `pack` stands for `ssmar pack -q --codec store`.
  Outcome run(const std::string& script);

  // Must succeed. Returns standard output.
  std::string sh(const std::string& script);
  void expect_exit(int status, const std::string& script, const std::vector<std::string>& messages = {});

  // Names, types, content, modes, owners, times, link targets and link counts.
  void expect_same_tree(const std::string& a, const std::string& b);

  // dir/{a.txt, b.log, sub/c.txt, sub/link -> ../a.txt, empty/}
  void make_tree();
  void write_file(const std::string& name, std::string_view content);
  void write_noise(const std::string& name, std::size_t size);
  void flip_byte(const std::string& name, std::size_t offset);
  std::size_t size_of(const std::string& name);
  void craft_archive(const std::string& name, const std::vector<Crafted>& members);

  // Later commands run without root's rights, and own what is in the folder.
  void become_ordinary_user();
  static bool is_root();

  // Whether `in_own_mounts 'SCRIPT'` can mount file systems that nobody else sees.
  bool can_mount();

  // To put before a command: see fault_injector.cpp.
  std::string fault(const std::string& calls, int at, const std::string& action = "",
                    const std::string& path = "") const;
  std::string always_failing(const std::string& calls, int error_code) const;
  bool fault_happened();

  std::string folder() const { return top_ + "/work"; }

 private:
  std::string top_;
  std::string programs_ = SSMAR_INSTALLED "/bin";
  std::string launcher_;
  unsigned noise_seed_ = 0;
};

}  // namespace ssmar::tools
