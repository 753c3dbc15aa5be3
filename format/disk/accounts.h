// Users and groups by name, as tar restores them: an account may have another number on this machine.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "format/layout/entry.h"

namespace ssmar::format {

class Accounts {
 public:
  // None, or empty, for an account that this machine does not know.
  std::optional<std::uint32_t> user_id(const std::string& name);
  std::optional<std::uint32_t> group_id(const std::string& name);
  const std::string& user_name(std::uint32_t id);
  const std::string& group_name(std::uint32_t id);

  Owner owner(std::uint32_t user, std::uint32_t group) {
    return {user, group, user_name(user), group_name(group)};
  }

 private:
  std::map<std::string, std::optional<std::uint32_t>> user_ids_;
  std::map<std::string, std::optional<std::uint32_t>> group_ids_;
  std::map<std::uint32_t, std::string> user_names_;
  std::map<std::uint32_t, std::string> group_names_;
};

}  // namespace ssmar::format
