// Users and groups by name, as tar restores them: an account may have another number on this machine.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "format/layout/entry.h"

namespace ssmar::tools {

class Accounts {
 public:
  // The stored number counts where the name is unknown here.
  std::int64_t user(const std::string& name, std::int64_t stored_id);
  std::int64_t group(const std::string& name, std::int64_t stored_id);

  static format::Owner current_owner();

 private:
  using Cache = std::map<std::string, std::optional<std::int64_t>>;

  Cache users_;
  Cache groups_;
};

}  // namespace ssmar::tools
