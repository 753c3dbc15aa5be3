#include "codec/deflate/table_coder.h"

#include "codec/deflate/symbols.h"
#include "codec/deflate/table_prediction.h"

namespace ssmar::codec::deflate {

void TableCoder::code(FieldCoder& coder, const Tables& predicted, Tables& tables) {
  if (!coder.flag(differs_, tables != predicted)) {
    tables = predicted;
    return;
  }
  code_lengths(coder, literals_, kFirstLengthSymbol, 5, predicted.literals, tables.literals);
  code_lengths(coder, distances_, 1, 5, predicted.distances, tables.distances);
  code_runs(coder, tables);
  code_lengths(coder, run_code_, kLeastRunCodes, 4, predict_run_code(tables.runs), tables.run_code);
  require(std::ranges::max(tables.run_code) < 8);
}

void TableCoder::code_lengths(FieldCoder& coder, LengthsModel& model, std::size_t least, unsigned count_bits,
                              CodeLengths predicted, CodeLengths& lengths) {
  if (coder.flag(model.count_differs, lengths.size() != predicted.size()))
    predicted.resize(least + coder.bits(count_bits, lengths.size() - least));
  lengths.resize(predicted.size());
  const bool any_differs = coder.flag(model.any_differs, lengths != predicted);
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    const std::uint8_t guess = predicted[i];
    const bool differs = any_differs && coder.flag(model.differs.at(guess), lengths[i] != guess);
    lengths[i] =
        differs ? static_cast<std::uint8_t>(coder.symbol(model.length.at(guess), lengths[i])) : guess;
  }
  require(is_prefix_code(lengths));
}

void TableCoder::code_runs(FieldCoder& coder, Tables& tables) {
  CodeLengths lengths = tables.literals;
  append(lengths, tables.distances);
  std::size_t at = 0;
  for (std::size_t i = 0; at < lengths.size(); at += tables.runs[i++].count()) {
    if (coder.decoding()) tables.runs.emplace_back();
    LengthRun& run = tables.runs[i];
    const LengthRun guess = predict_run(tables, at);
    if (!coder.flag(run_differs_.at(guess.count() > 1 ? 1 : 0), run != guess)) {
      run = guess;
      continue;
    }
    constexpr unsigned kLastSingle = LengthRun::kRepeat - 1;
    const unsigned kind = coder.symbol(run_kind_, std::max<unsigned>(run.symbol, kLastSingle) - kLastSingle);
    run.symbol = kind == 0 ? lengths[at] : static_cast<std::uint8_t>(kLastSingle + kind);
    run.extra = static_cast<std::uint8_t>(coder.bits(run.extra_bits(), run.extra));
  }
  require(at == lengths.size());
}

}  // namespace ssmar::codec::deflate
