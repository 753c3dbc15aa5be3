#include "format/read/selection.h"

#include <algorithm>
#include <tuple>

namespace ssmar::format {

std::vector<RecordNumber> select(const Catalog& catalog, const Candidates& candidates, const Choose& choose) {
  std::vector<RecordNumber> chosen;
  for (const RecordNumber record : candidates.records) {
    if (catalog.entries().type(record) != EntryType::kRemoved &&
        (!choose || choose(candidates.entry(record)))) {
      chosen.push_back(record);
    }
  }
  std::sort(chosen.begin(), chosen.end(), [&](RecordNumber a, RecordNumber b) {
    if (catalog.holder(a) != catalog.holder(b)) return catalog.holder(a) < catalog.holder(b);
    return std::tuple(candidates.heir(a) != a, a) < std::tuple(candidates.heir(b) != b, b);
  });
  return chosen;
}

std::size_t group_size(const Catalog& catalog, std::span<const RecordNumber> chosen, Grouping grouping) {
  if (grouping.links_as_files) return 1;
  const PieceNumber piece = catalog.first_piece(chosen.front());
  const bool with_copies = !grouping.one_at_a_time && catalog.piece(piece).role == Role::kFirst;
  const auto end = std::ranges::find_if_not(chosen, [&](RecordNumber record) {
    return with_copies ? catalog.first_piece(record) == piece
                       : catalog.holder(record) == catalog.holder(chosen.front());
  });
  return static_cast<std::size_t>(end - chosen.begin());
}

std::vector<Member> members_of(const Catalog& catalog, std::span<const RecordNumber> group) {
  std::vector<Member> members;
  RecordNumber holder = Catalog::kNever;
  for (const RecordNumber record : group) {
    std::string name = catalog.entries().name(record).joined();
    if (std::exchange(holder, catalog.holder(record)) == catalog.holder(record)) {
      members.back().links.push_back(std::move(name));
    } else {
      members.push_back({catalog.entry(holder), {}});
      members.back().entry.name = std::move(name);
    }
  }
  return members;
}

}  // namespace ssmar::format
