#include "format/recovery/recovery_band.h"

#include <algorithm>
#include <utility>

#include "format/layout/section.h"

namespace ssmar::format {

RecoveryBand::RecoveryBand(const RecoveryLayout& layout)
    : layout_(layout), code_(layout.data_rows, layout.parity_rows) {}

Buffer RecoveryBand::row(std::size_t index) {
  const std::size_t width = rows_.size() / layout_.rows();
  return Buffer(rows_).subspan(index * width, width);
}

std::vector<Buffer> RecoveryBand::cells_of(std::size_t stripe) {
  std::vector<Buffer> cells(layout_.rows());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    cells[i] = row(i).subspan(stripe * layout_.cell_bytes, layout_.cell_bytes);
  }
  return cells;
}

// Each row is turned by its own amount, so that damage at regular intervals does not fall in one stripe.
void RecoveryBand::for_each_extent(const std::function<void(std::uint64_t, Buffer)>& visit) {
  const std::uint64_t row_bytes = layout_.stripes * layout_.cell_bytes;
  for (std::size_t i = 0; i < layout_.data_rows; ++i) {
    const std::uint64_t turn = crc32(std::array{static_cast<std::uint8_t>(i)});
    std::uint64_t within = (band_ * layout_.band_stripes + turn) % layout_.stripes * layout_.cell_bytes;
    for (Buffer rest = row(i); !rest.empty(); within = 0) {
      const std::size_t length = std::min<std::uint64_t>(rest.size(), row_bytes - within);
      const std::uint64_t offset = i * row_bytes + within;
      if (offset < layout_.set.length) {
        visit(layout_.set.start + offset,
              rest.first(std::min<std::uint64_t>(length, layout_.set.length - offset)));
      }
      rest = rest.subspan(length);
    }
  }
}

void RecoveryBand::read_data(std::uint64_t band, const Read& read) {
  band_ = band;
  rows_.assign(layout_.rows() * layout_.stripes_in(band) * layout_.cell_bytes, 0);
  for_each_extent(read);
}

void RecoveryBand::write_data(const Write& write) { for_each_extent(write); }

void RecoveryBand::write_records(const Write& write) {
  std::vector<Buffer> rows(layout_.rows());
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = row(i);
  code_.encode(rows);

  Bytes table;
  for (std::size_t stripe = 0; stripe < layout_.stripes_in(band_); ++stripe) {
    for (const Buffer cell : cells_of(stripe)) append_fixed(table, crc32(cell));
  }
  for (std::size_t strip = 0; strip < layout_.strips(); ++strip) {
    const bool is_table = strip == 0 || strip == layout_.strips() - 1;
    Bytes payload = layout_.set.write();
    append(payload, is_table ? Buffer(table) : rows[layout_.data_rows + strip - 1]);
    Section section = Section::of(SectionType::kRecovery, std::move(payload));
    section.header.position = layout_.section_position(strip, band_);
    Bytes stored = section.header.write();
    append(stored, section.payload);
    write(section.header.position, stored);
  }
}

std::optional<std::uint64_t> RecoveryBand::repair(const Read& read) {
  const auto read_strip = [&](std::size_t strip, Buffer buffer) {
    read(layout_.section_position(strip, band_) + SectionHeader::kBytes + RecoveryDescriptor::kBytes, buffer);
  };
  const std::size_t stripes = layout_.stripes_in(band_);
  Tables tables;
  tables.fill(Bytes(stripes * layout_.rows() * RecoveryLayout::kCellChecksumBytes));
  read_strip(0, tables[0]);
  for (std::size_t i = 0; i < layout_.parity_rows; ++i) read_strip(i + 1, row(layout_.data_rows + i));
  read_strip(layout_.strips() - 1, tables[1]);

  std::uint64_t repaired_bytes = 0;
  for (std::size_t stripe = 0; stripe < stripes; ++stripe) {
    const auto cells = repair_stripe(stripe, tables);
    if (!cells) return std::nullopt;
    repaired_bytes += *cells * layout_.cell_bytes;
  }
  return repaired_bytes;
}

std::optional<std::size_t> RecoveryBand::repair_stripe(std::size_t stripe, const Tables& tables) {
  const std::vector<Buffer> cells = cells_of(stripe);
  const auto expected = [&](std::size_t copy, std::size_t cell) {
    const std::size_t at = (stripe * cells.size() + cell) * RecoveryLayout::kCellChecksumBytes;
    return ByteReader(ByteView(tables.at(copy)).subspan(at)).fixed<std::uint32_t>();
  };
  std::vector<bool> lost(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const std::uint32_t found = crc32(cells[i]);
    lost[i] = found != expected(0, i) && found != expected(1, i);
  }
  const auto damaged = static_cast<std::size_t>(std::count(lost.begin(), lost.end(), true));
  std::size_t left = damaged;
  // A guess from a checksum alone is the last resort.
  for (std::size_t i = 0; i < cells.size() && left > layout_.parity_rows; ++i) {
    if (lost[i] &&
        (repair_single_bit(cells[i], expected(0, i)) || repair_single_bit(cells[i], expected(1, i)))) {
      lost[i] = false;
      --left;
    }
  }
  if (left > layout_.parity_rows) return std::nullopt;
  code_.rebuild(cells, lost);
  return damaged;
}

}  // namespace ssmar::format
