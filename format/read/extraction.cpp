#include "format/read/extraction.h"

#include <numeric>

#include "format/base/arithmetic.h"

namespace ssmar::format {

Extraction::Extraction(const Assembler::Setup& setup, Consumer& consumer, Grouping grouping, bool salvage)
    : catalog_(setup.archive.catalog),
      limits_(setup.limits),
      grouping_(grouping),
      salvage_(salvage),
      handover_(consumer, setup.limits, setup.file == nullptr),
      assembler_(setup) {}

template <class Visit>
void Extraction::for_each_group(std::span<const RecordNumber> chosen, const Visit& visit) const {
  while (!chosen.empty()) {
    const std::size_t size = group_size(catalog_, chosen, grouping_);
    visit(chosen.first(size));
    chosen = chosen.subspan(size);
  }
}

void Extraction::expect(std::span<const RecordNumber> chosen) {
  for_each_group(chosen, [&](std::span<const RecordNumber> group) {
    RecordNumber holder = Catalog::kNever;
    for (const RecordNumber record : group) {
      if (std::exchange(holder, catalog_.holder(record)) == catalog_.holder(record)) continue;
      limits_.check_total_size(expected_size_ =
                                   saturating_add(expected_size_, catalog_.entries().file_size(holder)));
    }
    const PieceNumber first = catalog_.first_piece(group.front());
    for (PieceNumber i = 0; i < catalog_.piece_count(first); ++i) assembler_.expect(first + i);
  });
}

void Extraction::add(std::span<const RecordNumber> chosen) {
  for_each_group(chosen, [&](std::span<const RecordNumber> group) {
    await(group);
    const PieceNumber first = catalog_.first_piece(group.front());
    for (PieceNumber piece = first + 1; piece < first + catalog_.piece_count(first); ++piece) {
      assembler_.await(piece, [this, piece] { deliver(piece); });
    }
  });
}

void Extraction::add_in_passing(const Choose& choose) {
  std::vector<RecordNumber> records(catalog_.records() - passed_records_);
  std::iota(records.begin(), records.end(), passed_records_);
  const auto entry = [&](RecordNumber record) {
    Entry shown = catalog_.entry(record);
    if (catalog_.holder(record) != record)
      shown.link_target = catalog_.entries().name(catalog_.holder(record)).joined();
    return shown;
  };
  const auto chosen = std::make_shared<const std::vector<RecordNumber>>(select(
      catalog_, {records, entry, [&](RecordNumber record) { return catalog_.holder(record); }}, choose));

  const PieceNumber first = std::exchange(passed_pieces_, catalog_.pieces());
  if (first == catalog_.pieces()) return;
  const bool continues = in_chosen_file_ && catalog_.piece(first).follows;
  if (continues) assembler_.expect(first);
  in_chosen_file_ = continues && catalog_.piece(first).role == Role::kMiddle;
  for_each_group(*chosen, [&](std::span<const RecordNumber> group) {
    const PieceNumber piece = catalog_.first_piece(group.front());
    if (catalog_.piece(piece).role == Role::kFirst && std::exchange(in_chosen_file_, true)) {
      throw Error("long identical files cannot go from a pipe to a stream; read the archive from a file");
    }
    assembler_.expect(piece);
  });

  if (continues) assembler_.await(first, [this, first] { deliver(first); });
  for_each_group(*chosen, [&](std::span<const RecordNumber> group) {
    withdraw(std::exchange(passed_records_, group.back() + 1), group.back() + 1, group);
    await(group);
  });
  withdraw(std::exchange(passed_records_, catalog_.records()), catalog_.records(), {});
  assembler_.then([chosen] {});  // the groups point into it
}

// A long file may yet be abandoned, and so takes nothing away here.
void Extraction::withdraw(RecordNumber first, RecordNumber end, std::span<const RecordNumber> chosen) {
  for (RecordNumber record = first; record < end; ++record) {
    if (std::ranges::binary_search(chosen, record) ||
        catalog_.piece(catalog_.first_piece(record)).role != Role::kWhole)
      continue;
    assembler_.then([this, record] {
      if (!stopped_)
        handover_.withdraw(catalog_.entries().name(record).joined(), catalog_.entries().type(record));
    });
  }
}

void Extraction::await(std::span<const RecordNumber> group) {
  assembler_.await(catalog_.first_piece(group.front()), [this, group] { start(group); });
}

void Extraction::start(std::span<const RecordNumber> group) {
  handover_.discard_open_files();
  for (Member& member : stopped_ ? std::vector<Member>() : members_of(catalog_, group)) {
    member.entry.type == EntryType::kFile ? handover_.open(std::move(member))
                                          : handover_.create(std::move(member));
  }
  deliver(catalog_.first_piece(group.front()));
}

void Extraction::deliver(PieceNumber piece) {
  if (!handover_.has_open_files()) {
    assembler_.pass_over(piece);
  } else if (!assembler_.assemble(piece, [this](ByteView bytes) { handover_.write(bytes); })) {
    handover_.discard_open_files();
    stopped_ = !salvage_;
    if (stopped_) assembler_.stop_decoding();
  } else if (const Role role = catalog_.piece(piece).role; role == Role::kWhole || role == Role::kLast) {
    handover_.finish_files();
  }
}

void Extraction::finish() {
  assembler_.pool().drain();
  handover_.discard_open_files();
}

}  // namespace ssmar::format
