#include "tools/bench/contenders.h"

#include "tools/bench/process.h"

namespace ssmar::bench {

std::vector<Contender> all_contenders(const std::string& ssmar_program, SampleKind kind) {
  const std::string file(kFile);
  const std::string archive(kArchive);
  const auto ssmar_with = [&](const std::string& option, const std::string& value) {
    return Contender{.name = "ssmar-" + value,
                     .label = "ssmar " + value,
                     .pack = {ssmar_program, "pack", "-q", "--threads", "1", option, value, file, archive},
                     .unpack = {ssmar_program, "unpack", "-q", "--threads", "1", archive},
                     .runs_by_default = option == "--level"};
  };
  const auto tar_with = [&](const std::string& program, const std::string& label, const std::string& options,
                            const std::string& variant = "") {
    return Contender{.name = "tar-" + program + variant,
                     .label = label,
                     .pack = {"tar", "--sort=name", "-I", program + ' ' + options, "-cf", archive, file},
                     .unpack = {"tar", "-I", program, "-xf", archive},
                     .helper = program};
  };
  const std::vector<Contender> for_folders = {
      tar_with("xz", "tar.xz -9e", "-9e -T1"),
      tar_with("zstd", "tar.zst -19", "-19 --long --single-thread"),
      tar_with("zstd", "tar.zst -9", "-9 --long=27 --single-thread", "-9"),
      tar_with("bzip3", "tar.bz3", "-b 64"),
      {.name = "7zip",
       .label = "7-Zip",
       .pack = {"7zz", "a", "-t7z", "-mx=9", "-mmt=1", archive, file},
       .unpack = {"7zz", "x", "-t7z", "-mmt=1", archive}}};
  const std::vector<Contender> for_files = {
      {.name = "xz",
       .label = "xz -9e",
       .pack = {"xz", "-9e", "-T1", "-c", file},
       .unpack = {"xz", "-d", "-T1", "-c", archive},
       .writes_to_stdout = true},
      {.name = "zstd",
       .label = "zstd -19",
       .pack = {"zstd", "-19", "--single-thread", "-q", "-c", file},
       .unpack = {"zstd", "-d", "-q", "-c", archive},
       .writes_to_stdout = true},
      {.name = "bzip3",
       .label = "bzip3",
       .pack = {"bzip3", "-e", "-j", "1", "-c", file},
       .unpack = {"bzip3", "-d", "-j", "1", "-c", archive},
       .writes_to_stdout = true},
      {.name = "ppmd",
       .label = "7-Zip PPMd",
       .pack = {"7zz", "a", "-t7z", "-m0=PPMd:o16:mem256m", "-mmt=1", archive, file},
       .unpack = {"7zz", "x", "-t7z", "-mmt=1", archive}},
  };
  std::vector<Contender> all = kind == SampleKind::kFolder ? for_folders : for_files;
  all.insert(all.begin(), {ssmar_with("--level", "fastest"), ssmar_with("--level", "fast"),
                           ssmar_with("--level", "default"), ssmar_with("--level", "max"),
                           ssmar_with("--codec", "paper")});
  all.push_back({.name = "zpaq",
                 .label = "zpaq -m5",
                 .pack = {"zpaq", "a", archive, file, "-m5", "-t1"},
                 .unpack = {"zpaq", "x", archive, "-t1"}});
  return all;
}

std::string missing_program(const Contender& contender) {
  for (const std::string& program : {contender.pack[0], contender.helper}) {
    if (!program.empty() && !is_installed(program)) return program;
  }
  return {};
}

}  // namespace ssmar::bench
