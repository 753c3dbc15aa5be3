// The calls that do a whole job.
#include "ssmar/ssmar.h"

#include <sstream>

namespace ssmar {

const char* version() noexcept { return SSMAR_VERSION; }

std::string compress(std::string_view plain, const PackOptions& options) {
  std::ostringstream archive;
  archive.exceptions(std::ios::badbit);
  ArchiveWriter writer(archive, options);
  MemberInfo member;
  member.name = "data";
  writer.add(member, plain);
  writer.finish();
  return std::move(archive).str();
}

void pack(const std::vector<std::filesystem::path>& paths, const std::filesystem::path& archive,
          const PackOptions& options, const WalkOptions& walking, IfExists if_exists) {
  ArchiveWriter writer(archive, if_exists, options);
  try {
    writer.add_paths(paths, walking);
  } catch (const Failure& failure) {
    if (failure.kind() == Failure::Kind::kIncomplete) writer.finish();
    throw;
  }
  writer.finish();
}

void unpack(const std::filesystem::path& archive, const std::filesystem::path& folder,
            const UnpackOptions& options, const RestoreOptions& restoring) {
  ArchiveReader(archive, options).restore(folder, restoring);
}

}  // namespace ssmar
