// The programs that ssmar-bench runs, each on one thread.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ssmar::bench {

// Stand for names in a command. Packing runs beside the file or folder, unpacking in an empty one.
inline constexpr std::string_view kFile = "{file}";
inline constexpr std::string_view kArchive = "{archive}";

struct Contender {
  std::string name;   // for --tools and in JSON
  std::string label;  // in the table and the chart
  std::vector<std::string> pack;
  std::vector<std::string> unpack;
  bool writes_to_stdout = false;
  bool runs_by_default = true;
  std::string helper = {};  // a program that the commands start

  bool is_ssmar() const { return name.starts_with("ssmar"); }
};

enum class SampleKind : std::uint8_t { kSingleFile, kFolder };

std::vector<Contender> all_contenders(const std::string& ssmar_program,
                                      SampleKind kind = SampleKind::kSingleFile);

std::string missing_program(const Contender& contender);  // empty if all are installed

}  // namespace ssmar::bench
