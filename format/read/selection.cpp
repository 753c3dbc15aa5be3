#include "format/read/selection.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "format/base/arithmetic.h"

namespace ssmar::format {
namespace {

void add_member(std::vector<Delivery>& deliveries, std::size_t item, Entry entry, const std::string& name) {
  if (deliveries.empty() || deliveries.back().item != item) deliveries.push_back({item, {}});
  entry.name = name;
  deliveries.back().members.push_back({std::move(entry), {}});
}

}  // namespace

std::vector<Delivery> choose_in_passing(const Batch& batch, const Choose& choose) {
  std::vector<Delivery> deliveries;
  for (std::size_t i = 0; i < batch.items.size(); ++i) {
    for (const Member& member : batch.items[i].members) {
      bool has_content = !choose || choose(member.entry);
      if (has_content) add_member(deliveries, i, member.entry, member.entry.name);
      for (const std::string& link : member.links) {
        if (choose && !choose(member.link_entry(link))) continue;
        if (std::exchange(has_content, true)) {
          deliveries.back().members.back().links.push_back(link);
        } else {
          add_member(deliveries, i, member.entry, link);
        }
      }
    }
  }
  return deliveries;
}

Selection::Selection(const Catalog& catalog, const Choose& choose) : catalog_(catalog) {
  for (const std::size_t index : catalog.current()) {
    if (!choose || choose(catalog[index].entry)) chosen_.push_back(index);
  }
  const auto place = [&](std::size_t index) {
    const Catalog::Record& record = catalog[index];
    return std::tuple(record.batch, record.item, record.holder, record.holder != index, index);
  };
  std::sort(chosen_.begin(), chosen_.end(),
            [&](std::size_t a, std::size_t b) { return place(a) < place(b); });

  const Catalog::Record* last = nullptr;
  std::uint64_t decoded_in_batch = 0;
  for (const std::size_t index : chosen_) {
    const Catalog::Record& record = catalog[index];
    if (last == nullptr || last->holder != record.holder)
      total_size_ = saturating_add(total_size_, record.entry.size);
    if (last == nullptr || last->batch != record.batch) decoded_in_batch = 0;
    if (record.decoded > decoded_in_batch) {
      bytes_to_decode_ += record.decoded - std::exchange(decoded_in_batch, record.decoded);
    }
    last = &record;
  }
}

std::vector<Delivery> Selection::in_batch(std::uint64_t offset) const {
  std::vector<Delivery> deliveries;
  const auto first = std::partition_point(chosen_.begin(), chosen_.end(),
                                          [&](std::size_t index) { return catalog_[index].batch < offset; });
  for (auto at = first; at != chosen_.end() && catalog_[*at].batch == offset; ++at) {
    const Catalog::Record& record = catalog_[*at];
    if (at != first && catalog_[*(at - 1)].holder == record.holder) {
      deliveries.back().members.back().links.push_back(record.entry.name);
    } else {
      add_member(deliveries, record.item, catalog_[record.holder].entry, record.entry.name);
    }
  }
  return deliveries;
}

}  // namespace ssmar::format
