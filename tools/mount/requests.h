// The kernel's requests, answered from a Mounting, which is the session's user data.
#pragma once

#define FUSE_USE_VERSION 31
#include <fuse3/fuse_lowlevel.h>

namespace ssmar::tools {

fuse_lowlevel_ops request_handlers();

}  // namespace ssmar::tools
