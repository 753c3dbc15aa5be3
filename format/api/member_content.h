// What stands behind a MemberReader.
#pragma once

#include "format/api/relay.h"
#include "format/api/translation.h"

namespace ssmar {

class MemberReader::Content : public format::Pinned {
 public:
  std::size_t read(char* buffer, std::size_t size);

 protected:
  // Empty only at the end. They last until the next call.
  virtual ByteView next_bytes() = 0;

 private:
  ByteView at_hand_;
  std::exception_ptr failure_;
};

namespace api {

// Without a name, the archive must hold one file and nothing else.
void read_one(format::Reader& reader, const std::optional<std::string>& name, format::WriteBytes write);

MemberReader reader_of(std::string content);

// Decodes as far as it is asked to. `owner` keeps alive the source, which is that of `archive`.
MemberReader reader_of(std::optional<std::string> name, format::Reader& archive, format::Source& source,
                       Monitor* monitor, std::shared_ptr<void> owner);

}  // namespace api
}  // namespace ssmar
