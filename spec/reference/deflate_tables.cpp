#include "deflate_tables.h"

namespace reference {
namespace {

struct HeapNode {
  std::pair<u64, u64> weight;  // its count and height
  u64 id = 0;
};

void sink(std::vector<HeapNode>& heap, u64 i) {
  u64 c = 2 * i + 1;
  if (c + 1 < heap.size() && heap[c + 1].weight <= heap[c].weight) ++c;
  if (c >= heap.size() || heap[c].weight >= heap[i].weight) return;
  std::swap(heap[i], heap[c]);
  sink(heap, c);
}

// The nodes in the order in which they became `a` or `b`. Pair k has the parent `counts.size() + k`.
Numbers pair_nodes(const Numbers& counts) {
  std::vector<HeapNode> heap;
  for (u64 symbol = 0; symbol < counts.size(); ++symbol) {
    if (counts[symbol] > 0) heap.push_back({{counts[symbol], 0}, symbol});
  }
  for (u64 e = heap.empty() ? 0 : heap.back().id + 1; heap.size() < 2;)
    heap.push_back({{1, 0}, e <= 2 ? e++ : 0});
  for (u64 i = heap.size(); i > 0; --i) sink(heap, i - 1);
  Numbers order;
  while (heap.size() > 1) {
    const HeapNode a = heap[0];
    heap[0] = heap.back();
    heap.pop_back();
    sink(heap, 0);
    const HeapNode b = heap[0];
    heap[0] = {{a.weight.first + b.weight.first, 1 + std::max(a.weight.second, b.weight.second)},
               counts.size() + order.size() / 2};
    sink(heap, 0);
    order.insert(order.end(), {a.id, b.id});
  }
  return order;
}

Numbers huffman(const Numbers& counts, u64 limit) {
  const Numbers order = pair_nodes(counts);
  Numbers lengths(counts.size() + order.size() / 2);
  u64 held_back = 0;
  for (u64 k = order.size(); k-- > 0;) {
    const u64 length = lengths[counts.size() + k / 2] + 1;
    held_back += length > limit ? 1 : 0;
    lengths[order[k]] = std::min(length, limit);
  }
  lengths.resize(counts.size());
  if (held_back == 0) return lengths;
  Numbers of_length(limit + 1);
  for (const u64 length : lengths) ++of_length[length];
  for (u64 round = 0; round < (held_back + 1) / 2; ++round) {
    u64 length = limit - 1;
    while (of_length[length] == 0) --length;
    --of_length[length];
    of_length[length + 1] += 2;
    --of_length[limit];
  }
  for (const u64 id : order) {
    if (id >= counts.size()) continue;
    while (of_length[limit] == 0) --limit;
    --of_length[limit];
    lengths[id] = limit;
  }
  return lengths;
}

Numbers without_zeros_at_end(Numbers lengths, u64 least) {
  while (lengths.size() > least && lengths.back() == 0) lengths.pop_back();
  return lengths;
}

u64 covered_by(const DeflateSymbol& run) {
  return run.symbol < 16 ? 1 : run.extra + (run.symbol == 18 ? 11 : 3);
}

DeflateSymbol predicted_run(const Numbers& table, u64 at) {
  const u64 g = table[at];
  u64 c = 0;
  while (at + c < table.size() && table[at + c] == g && c < (g == 0 ? 138 : 6)) ++c;
  if (c < 3 || (g != 0 && (at == 0 || table[at - 1] != g))) return {g};
  if (g != 0) return {16, 2, c - 3};
  return c < 11 ? DeflateSymbol{17, 3, c - 3} : DeflateSymbol{18, 7, c - 11};
}

void correct_lengths(Corrections& in, Numbers& lengths, u64 name, u64 least, u64 k) {
  if (in.flag({"resize", {name}})) lengths.resize(least + in.bits(k));
  const bool any = in.flag({"any", {name}});
  u64 sum = 0;
  for (u64& g : lengths) {
    if (any && in.flag({"differs", {name, g}})) g = in.symbol(4, {"length", {name, g}});
    sum += g > 0 ? 32768 >> g : 0;
  }
  must(sum <= 32768, "a table has too many short codes");
}

void read_runs(Corrections& in, bool corrected, DeflateTables& tables) {
  const u64 split = tables.literals.size();
  const u64 total = split + tables.distances.size();
  u64 at = 0;
  while (at < total) {
    const Numbers& table = at < split ? tables.literals : tables.distances;
    const u64 place = at < split ? at : at - split;
    DeflateSymbol run = predicted_run(table, place);
    if (corrected && in.flag({"run", {covered_by(run) > 1 ? 1U : 0U}})) {
      const u64 k = in.symbol(2, {"kind"});
      const u64 extra_bits = std::array{0, 2, 3, 7}[k];
      run = {k == 0 ? table[place] : 15 + k, extra_bits, in.bits(extra_bits)};
    }
    tables.runs.push_back(run);
    at += covered_by(run);
  }
  must(at == total, "the runs cover more than the tables");
}

}  // namespace

DeflateTables read_tables(Corrections& in, const Numbers& literal_counts, const Numbers& distance_counts) {
  DeflateTables tables;
  tables.literals = without_zeros_at_end(huffman(literal_counts, 15), 257);
  tables.distances = without_zeros_at_end(huffman(distance_counts, 15), 1);
  const bool corrected = in.flag({"tables"});
  if (corrected) {
    correct_lengths(in, tables.literals, 0, 257, 5);
    correct_lengths(in, tables.distances, 1, 1, 5);
  }
  read_runs(in, corrected, tables);
  Numbers counts(19);
  for (const DeflateSymbol& run : tables.runs) ++counts[run.symbol];
  const Numbers by_symbol = huffman(counts, 7);
  for (const u64 symbol : kRunOrder) tables.run_code.push_back(by_symbol[symbol]);
  tables.run_code = without_zeros_at_end(tables.run_code, 4);
  if (corrected) correct_lengths(in, tables.run_code, 2, 4, 4);
  must(std::ranges::max(tables.run_code) < 8, "a run's code is too long");
  return tables;
}

}  // namespace reference
