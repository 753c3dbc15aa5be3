// The members of an archive after one generation, sorted so that a folder leads its content.
#pragma once

#include <memory>
#include <span>
#include <unordered_map>

#include "format/read/scanned_archive.h"

namespace ssmar::format {

// Entries are made as they are asked for. A hard link whose target was replaced has become a file.
class Listing {
 public:
  explicit Listing(std::shared_ptr<const ScannedArchive> archive,
                   std::uint32_t generation = 0);  // 0: the newest

  const Catalog& catalog() const { return archive_->catalog; }
  const std::vector<RecordNumber>& records() const { return records_; }
  std::size_t size() const { return records_.size(); }

  Entry entry(RecordNumber record) const;
  // Of any generation, with the entry of the file that it is a name of.
  Entry version(RecordNumber record) const;

  std::optional<RecordNumber> find(std::string_view name) const;
  std::span<const RecordNumber> within(std::string_view name) const;  // it and all in it; everything if empty

  // Of the names of one file, the one that is shown as the file.
  RecordNumber heir(RecordNumber record) const;

 private:
  std::optional<codec::Codec> codec_of(RecordNumber record) const;

  std::shared_ptr<const ScannedArchive> archive_;
  std::vector<RecordNumber> records_;
  std::unordered_map<RecordNumber, RecordNumber> heirs_;  // by holder, if it has links
};

}  // namespace ssmar::format
