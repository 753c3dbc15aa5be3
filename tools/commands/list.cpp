#include <algorithm>

#include "tools/commands/member_json.h"
#include "tools/commands/settings.h"
#include "tools/text/quantities.h"

namespace ssmar::tools {
namespace {

std::string mode_letters(const MemberInfo& member) {
  std::string letters = "rwxrwxrwx";
  for (std::size_t i = 0; i < letters.size(); ++i) {
    if ((member.mode & (0400U >> i)) == 0) letters[i] = '-';
  }
  if ((member.mode & 04000) != 0) letters[2] = letters[2] == 'x' ? 's' : 'S';
  if ((member.mode & 02000) != 0) letters[5] = letters[5] == 'x' ? 's' : 'S';
  if ((member.mode & 01000) != 0) letters[8] = letters[8] == 'x' ? 't' : 'T';
  return std::string_view("-dlhpcb").at(type_number(member)) + letters;
}

std::string owner_column(const MemberInfo& member) {
  return (member.user.empty() ? std::to_string(member.user_id) : printable(member.user)) + '/' +
         (member.group.empty() ? std::to_string(member.group_id) : printable(member.group));
}

std::string size_column(const MemberInfo& member) {
  if (is_device(member))
    return std::to_string(member.device_major) + ',' + std::to_string(member.device_minor);
  return member.size == UINT64_MAX ? "?" : std::to_string(member.size);
}

void print_long(Console& console, ArchiveReader& reader) {
  constexpr std::size_t kWidestOwner = 40;  // one absurd name must not pad every line
  std::size_t owner_width = 0;
  std::size_t size_width = 0;
  try {
    reader.list([&](const MemberInfo& member) {
      owner_width = std::clamp(owner_column(member).size(), owner_width, kWidestOwner);
      size_width = std::max(size_width, size_column(member).size());
    });
  } catch (const Failure& failure) {
    if (failure.report() == nullptr) throw;  // otherwise it comes again, after the lines
  }
  reader.list([&](const MemberInfo& member) {
    std::string line =
        mode_letters(member) + ' ' + align_left(owner_column(member), owner_width) + ' ' +
        align_right(size_column(member), size_width) + ' ' + format_local_time(member.modified) + ' ' +
        align_left(member.codec.empty() ? "-" : member.codec, 7) + ' ' + printable(member.name);
    if (member.type == MemberInfo::Type::kSymbolicLink) line += " -> " + printable(member.link_target);
    if (member.type == MemberInfo::Type::kHardLink) line += " link to " + printable(member.link_target);
    console.print(line + '\n');
  });
}

}  // namespace

ExitStatus run_list(Invocation& call) {
  ArchiveReader reader(archive_named(call, call.arguments.operands()[0]), unpack_options(call));
  if (call.arguments.has("json")) {
    reader.list([&](const MemberInfo& member) {
      JsonLine json;
      call.console.print(add_member_fields(json, member).line());
    });
  } else if (call.arguments.has("long")) {
    print_long(call.console, reader);
  } else {
    reader.list([&](const MemberInfo& member) { call.console.print(printable(member.name) + '\n'); });
  }
  return call.console.status();
}

}  // namespace ssmar::tools
