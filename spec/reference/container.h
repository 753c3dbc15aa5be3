// container.md
#pragma once

#include "encryption.h"
#include "member.h"

namespace reference {

// Decodes one archive, or all the parts of one in order. `folder` holds the model data files.
// Throws Damaged or Unsupported.
Members decode_archive(const std::vector<std::string>& parts, const std::string& folder,
                       const Secrets& secrets = {});

}  // namespace reference
