#include <algorithm>
#include <array>

#include "tools/commands/damage.h"
#include "tools/commands/member_json.h"
#include "tools/commands/opened_archive.h"
#include "tools/text/json.h"
#include "tools/text/quantities.h"

namespace ssmar::tools {
namespace {

using format::Entry;
using format::EntryType;

std::string mode_letters(const Entry& entry) {
  std::string letters = "rwxrwxrwx";
  for (std::size_t i = 0; i < letters.size(); ++i) {
    if ((entry.mode & (0400U >> i)) == 0) letters[i] = '-';
  }
  if ((entry.mode & S_ISUID) != 0) letters[2] = letters[2] == 'x' ? 's' : 'S';
  if ((entry.mode & S_ISGID) != 0) letters[5] = letters[5] == 'x' ? 's' : 'S';
  if ((entry.mode & S_ISVTX) != 0) letters[8] = letters[8] == 'x' ? 't' : 'T';
  return std::string_view("-dlhpcb").at(static_cast<std::size_t>(entry.type)) + letters;
}

std::string owner_column(const format::Owner& owner) {
  return (owner.user.empty() ? std::to_string(owner.user_id) : printable(owner.user)) + '/' +
         (owner.group.empty() ? std::to_string(owner.group_id) : printable(owner.group));
}

std::string size_column(const Entry& entry) {
  if (is_device(entry.type))
    return std::to_string(entry.device_major) + ',' + std::to_string(entry.device_minor);
  return entry.size == format::kUnknownSize ? "?" : std::to_string(entry.size);
}

void print_long(Console& console, const format::Listing& listing) {
  constexpr std::size_t kWidestOwner = 40;  // one absurd name must not pad every line
  std::size_t owner_width = 0;
  std::size_t size_width = 0;
  for (const auto record : listing.records()) {
    const Entry entry = listing.entry(record);
    owner_width = std::clamp(owner_column(entry.owner).size(), owner_width, kWidestOwner);
    size_width = std::max(size_width, size_column(entry).size());
  }
  for (const auto record : listing.records()) {
    const Entry entry = listing.entry(record);
    std::string line =
        mode_letters(entry) + ' ' + align_left(owner_column(entry.owner), owner_width) + ' ' +
        align_right(size_column(entry), size_width) + ' ' + format_local_time(entry.modified.seconds) + ' ' +
        align_left(entry.codec ? codec::name_of(*entry.codec) : "-", 5) + ' ' + printable(entry.name);
    if (entry.type == EntryType::kSymbolicLink) line += " -> " + printable(entry.link_target);
    if (entry.type == EntryType::kHardLink) line += " link to " + printable(entry.link_target);
    console.print(line + '\n');
  }
}

}  // namespace

ExitStatus run_list(Invocation& call) {
  OpenedArchive archive(call, call.arguments.operands()[0]);
  const format::Listing& listing = archive.reader.list();
  if (call.arguments.has("json")) {
    for (const auto record : listing.records()) {
      const Entry entry = listing.entry(record);
      JsonLine json;
      call.console.print(add_member_fields(json, entry).line());
    }
  } else if (call.arguments.has("long")) {
    print_long(call.console, listing);
  } else {
    for (const format::RecordNumber record : listing.records()) {
      call.console.print(printable(listing.catalog().entries().name(record).joined()) + '\n');
    }
  }
  return conclude(call, archive.reader.report());
}

}  // namespace ssmar::tools
