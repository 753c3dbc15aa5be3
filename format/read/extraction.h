// Chosen members -> a consumer.
#pragma once

#include "format/read/assembler.h"
#include "format/read/handover.h"
#include "format/read/selection.h"

namespace ssmar::format {

class Extraction {
 public:
  // Without `salvage`, nothing past the first damage is handed over.
  Extraction(const Assembler::Setup& setup, Consumer& consumer, Grouping grouping, bool salvage);

  // From a file: all pieces are known, so each block is kept exactly as long as it is needed. There may be
  // several runs of members, such as one for each generation; all are expected before the first is added.
  void expect(std::span<const RecordNumber> chosen);
  void add(std::span<const RecordNumber> chosen);  // which must last until finish()

  // From a pipe: every chosen version of a name, of the batch that the catalog has just taken.
  void add_in_passing(const Choose& choose);

  void finish();

  std::uint64_t expected_size() const { return expected_size_; }
  Assembler& assembler() { return assembler_; }
  std::vector<std::string> take_unreachable() { return handover_.take_unreachable(); }

 private:
  template <class Visit>
  void for_each_group(std::span<const RecordNumber> chosen, const Visit& visit) const;
  void withdraw(RecordNumber first, RecordNumber end, std::span<const RecordNumber> chosen);
  void await(std::span<const RecordNumber> group);
  void start(std::span<const RecordNumber> group);
  void deliver(PieceNumber piece);

  const Catalog& catalog_;
  const Limits& limits_;
  Grouping grouping_;
  bool salvage_;
  bool stopped_ = false;
  std::uint64_t expected_size_ = 0;

  RecordNumber passed_records_ = 0;
  PieceNumber passed_pieces_ = 0;
  bool in_chosen_file_ = false;

  Handover handover_;
  Assembler assembler_;
};

}  // namespace ssmar::format
