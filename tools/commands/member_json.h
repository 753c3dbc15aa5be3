// A member as `list --json` and `history --json` show it.
#pragma once

#include "format/layout/entry.h"
#include "tools/text/json.h"

namespace ssmar::tools {

JsonLine& add_member_fields(JsonLine& json, const format::Entry& entry);

}  // namespace ssmar::tools
