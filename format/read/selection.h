// Which members of a batch are to be handed over.
#pragma once

#include <functional>
#include <vector>

#include "format/read/catalog.h"

namespace ssmar::format {

using Choose = std::function<bool(const Entry&)>;  // empty chooses all

// Decided batch by batch, as a pipe requires: every chosen version of a name is handed over.
std::vector<Delivery> choose_in_passing(const Batch& batch, const Choose& choose);

// Decided beforehand, from the newest version of each name.
class Selection {
 public:
  Selection(const Catalog& catalog, const Choose& choose);

  std::vector<Delivery> in_batch(std::uint64_t offset) const;

  std::uint64_t total_size() const { return total_size_; }
  std::uint64_t bytes_to_decode() const { return bytes_to_decode_; }

 private:
  const Catalog& catalog_;
  std::vector<std::size_t> chosen_;  // in the order of storage, each file before its links
  std::uint64_t total_size_ = 0;
  std::uint64_t bytes_to_decode_ = 0;
};

}  // namespace ssmar::format
