// Buffers and folders.
#include "format/api/c/options.h"

namespace c = ssmar::c;

const char* ssmar_version() { return ssmar::version(); }

ssmar_status ssmar_compress(const void* plain, size_t size, const ssmar_options* options,
                            ssmar_buffer** archive) {
  return c::making(archive, [&] {
    auto own = ssmar_options::or_defaults(options);
    return new ssmar_buffer{ssmar::compress(c::view_of(plain, size), own.for_packing())};
  });
}

ssmar_status ssmar_decompress(const void* archive, size_t size, const ssmar_options* options,
                              ssmar_buffer** plain) {
  return c::making(plain, [&] {
    auto own = ssmar_options::or_defaults(options);
    return new ssmar_buffer{ssmar::decompress(c::view_of(archive, size), own.for_unpacking())};
  });
}

const char* ssmar_buffer_data(const ssmar_buffer* buffer) {
  return buffer != nullptr ? buffer->bytes.c_str() : "";
}
size_t ssmar_buffer_size(const ssmar_buffer* buffer) { return buffer != nullptr ? buffer->bytes.size() : 0; }
void ssmar_buffer_free(ssmar_buffer* buffer) { delete buffer; }

ssmar_status ssmar_pack(const char* const* paths, size_t count, const char* archive,
                        const ssmar_options* options) {
  return c::guarded([&] {
    auto own = ssmar_options::or_defaults(options);
    ssmar::pack(c::paths_of(paths, count), c::needed(archive), own.for_packing(), own.walking,
                own.restoring.if_exists);
  });
}

ssmar_status ssmar_unpack(const char* archive, const char* folder, const ssmar_options* options) {
  return c::guarded([&] {
    auto own = ssmar_options::or_defaults(options);
    ssmar::unpack(c::needed(archive), c::needed(folder), own.for_unpacking(), own.restoring);
  });
}
