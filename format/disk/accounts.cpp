#include "format/disk/accounts.h"

#include <grp.h>
#include <pwd.h>

#include <cerrno>
#include <vector>

namespace ssmar::format {
namespace {

// `call` is one of the getpw*_r and getgr*_r family. A group with many members needs a large buffer.
template <class Value, class Key, class Record, class Field>
void look_up(int (*call)(Key, Record*, char*, std::size_t, Record**), std::type_identity_t<Key> key,
             Field Record::*field, Value& value) {
  constexpr std::size_t kLargestBuffer = std::size_t{64} << 20;
  Record record{};
  Record* found = nullptr;
  std::vector<char> buffer(1024);
  while (call(key, &record, buffer.data(), buffer.size(), &found) == ERANGE &&
         buffer.size() < kLargestBuffer) {
    buffer.resize(buffer.size() * 4);
  }
  if (found != nullptr) value = found->*field;
}

}  // namespace

std::optional<std::uint32_t> Accounts::user_id(const std::string& name) {
  const auto [cached, is_new] = user_ids_.try_emplace(name);
  if (is_new && !name.empty()) look_up(getpwnam_r, name.c_str(), &passwd::pw_uid, cached->second);
  return cached->second;
}

std::optional<std::uint32_t> Accounts::group_id(const std::string& name) {
  const auto [cached, is_new] = group_ids_.try_emplace(name);
  if (is_new && !name.empty()) look_up(getgrnam_r, name.c_str(), &group::gr_gid, cached->second);
  return cached->second;
}

const std::string& Accounts::user_name(std::uint32_t id) {
  const auto [cached, is_new] = user_names_.try_emplace(id);
  if (is_new) look_up(getpwuid_r, id, &passwd::pw_name, cached->second);
  return cached->second;
}

const std::string& Accounts::group_name(std::uint32_t id) {
  const auto [cached, is_new] = group_names_.try_emplace(id);
  if (is_new) look_up(getgrgid_r, id, &group::gr_name, cached->second);
  return cached->second;
}

}  // namespace ssmar::format
