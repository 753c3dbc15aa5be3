// Lists every member of an archive, and writes its folders and files below a new folder.
#include <filesystem>
#include <iostream>

#include "container.h"

namespace reference {
namespace {

namespace fs = std::filesystem;

void write_file(const fs::path& path, const Member& member) {
  std::ofstream out(path, std::ios::binary);
  Fields data(member.data);
  u64 end = 0;
  for (const Hole& hole : member.holes) {
    out << data.bytes(hole.offset - end);
    end = hole.offset + hole.length;
    out.seekp(end);
  }
  out << data.rest();
  out.close();
  if (!out) throw std::runtime_error("cannot write it");
  fs::resize_file(path, member.data.size() + length_of(member.holes));
}

// The folder is new and gets no symbolic links, so only a name's own spelling could lead out of it.
void write_member(const fs::path& top, const std::string& name, const Member& member) {
  if (name.starts_with('/') || ("/" + name + "/").find("/../") != std::string::npos) {
    throw std::runtime_error("the name leads out of the folder");
  }
  if (member.type == kDistantLink) throw std::runtime_error("it is a hard link to no member");
  const fs::path path = top / name;
  if (member.type == kFolder) fs::create_directories(path);
  if (member.type == kFile) {
    fs::create_directories(path.parent_path());
    write_file(path, member);
  }
}

int unpack(const std::string& models, const std::vector<std::string>& paths, const fs::path& top,
           const Secrets& secrets) {
  if (fs::exists(top)) throw std::runtime_error(top.string() + " exists; name a new folder");
  std::vector<std::string> parts(paths.size());
  for (u64 i = 0; i < paths.size(); ++i) parts[i] = read_file(paths[i]);
  const Members members = decode_archive(parts, models, secrets);
  std::cout << listing(members) << std::flush;
  if (!std::cout) throw std::runtime_error("cannot write the listing");

  fs::create_directories(top);
  int status = 0;
  for (const auto& [name, member] : members) {
    try {
      write_member(top, name, *member);
    } catch (const std::runtime_error& error) {
      std::cerr << "ssmar-reference: skipped " << in_quotes(name) << ": " << in_quotes(error.what()) << '\n';
      status = 4;
    }
  }
  return status;
}

Secrets secrets_from(std::string_view option, const std::string& path) {
  if (option != "--identity" && option != "--password-file")
    throw std::runtime_error("there is no such option");
  const std::string text = read_file(path);
  if (option == "--identity") return {.secret_key = secret_key_in(text)};
  return {.password = text.substr(0, text.find_first_of("\r\n"))};
}

}  // namespace
}  // namespace reference

int main(int argc, char** argv) {
  const int first = argc > 1 && std::string_view(argv[1]).starts_with("--") ? 3 : 1;
  if (argc < first + 3) {
    std::cerr
        << "usage: ssmar-reference [--password-file FILE | --identity FILE] MODELS ARCHIVE NEW_FOLDER\n"
           "       ssmar-reference [--password-file FILE | --identity FILE] MODELS PART... NEW_FOLDER\n";
    return 2;
  }
  try {
    return reference::unpack(argv[first], {argv + first + 1, argv + argc - 1}, argv[argc - 1],
                             first > 1 ? reference::secrets_from(argv[1], argv[2]) : reference::Secrets());
  } catch (const reference::Damaged& error) {
    std::cerr << "ssmar-reference: damaged: " << error.what() << '\n';
    return 3;
  } catch (const std::exception& error) {
    std::cerr << "ssmar-reference: " << error.what() << '\n';
    return 1;
  }
}
