// The library's small tools, under the short names that the commands know them by.
#pragma once

#include "format/base/descriptor.h"
#include "format/base/names.h"
#include "format/base/temporary_name.h"

namespace ssmar::tools {

using format::checked;
using format::Descriptor;
using format::failure;
using format::FileStatus;
using format::has_parent_step;
using format::IfExists;
using format::IoError;
using format::join_names;
using format::leaf_of;
using format::lies_within;
using format::open_path;
using format::parent_of;
using format::relative_name;
using format::same_file;
using format::split;
using format::status_of;
using format::try_open;

}  // namespace ssmar::tools
