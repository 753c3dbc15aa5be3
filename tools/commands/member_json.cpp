#include "tools/commands/member_json.h"

#include <array>

#include "format/base/wording.h"

namespace ssmar::tools {

JsonLine& add_member_fields(JsonLine& json, const format::Entry& entry) {
  constexpr std::array kTypeWords = {"file", "directory",        "symlink",     "hardlink",
                                     "fifo", "character-device", "block-device"};
  std::string mode;
  for (int shift = 9; shift >= 0; shift -= 3) mode += static_cast<char>('0' + ((entry.mode >> shift) & 7));
  json.bytes("name", entry.name).text("type", kTypeWords.at(static_cast<std::size_t>(entry.type)));
  entry.size == format::kUnknownSize ? json.null("size") : json.number("size", entry.size);
  json.text("mode", mode)
      .number("mtime", entry.modified.seconds)
      .number("mtime_ns", entry.modified.nanoseconds);
  entry.codec ? json.text("codec", codec::name_of(*entry.codec)) : json.null("codec");
  has_content(entry.type) ? json.text("checksum", format::hex_digits(entry.checksum)) : json.null("checksum");
  json.number("uid", entry.owner.user_id).number("gid", entry.owner.group_id);
  json.bytes("user", entry.owner.user).bytes("group", entry.owner.group);
  if (!entry.link_target.empty()) json.bytes("target", entry.link_target);
  if (is_device(entry.type)) json.number("major", entry.device_major).number("minor", entry.device_minor);
  return json;
}

}  // namespace ssmar::tools
