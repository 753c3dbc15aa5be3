// Reads the files of a plan and stores them. One that changes or fails meanwhile leaves a valid archive.
#pragma once

#include "format/write/plan.h"

namespace ssmar::format {

void pack(const Plan& plan, BatchEncoder& encoder);

}  // namespace ssmar::format
