// A tar, zip or 7z, member by member.
#pragma once

#include <clocale>
#include <memory>
#include <optional>

#include "format/base/io.h"
#include "format/layout/entry.h"
#include "tools/disk/libarchive.h"
#include "tools/foreign/callback_guard.h"
#include "tools/system/console.h"

namespace ssmar::tools {

// As a Source it is the content of the member that next() returned. Throws DamagedArchive.
class ForeignReader final : public format::Source {
 public:
  ForeignReader(format::Source& input, Console& console);
  ~ForeignReader() override;

  // First reads the last member to its end, which is where its checksum is.
  std::optional<format::Entry> next();

  std::size_t read(format::Buffer buffer) override;
  std::uint64_t skip(std::uint64_t count) override;

 private:
  class Peeked;

  void open();
  void check(la_int64_t result) const;
  std::uint64_t advance(std::uint64_t count, std::uint8_t* out);
  void fetch();

  Console& console_;
  std::unique_ptr<Peeked> input_;
  std::unique_ptr<format::Source> inflated_;
  format::Source* stream_;
  Bytes buffer_;
  CallbackGuard guard_;
  locale_t name_locale_ = nullptr;
  LibarchiveHandle handle_;

  // The member at hand: zeros up to `data_offset_`, then `data_`.
  std::string name_;
  std::uint64_t size_ = 0;
  std::uint64_t offset_ = 0;
  std::uint64_t data_offset_ = 0;
  ByteView data_;
  bool ended_ = true;
};

}  // namespace ssmar::tools
