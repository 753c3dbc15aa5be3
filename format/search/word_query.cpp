#include "format/search/word_query.h"

#include <algorithm>
#include <utility>

#include "format/search/words.h"

namespace ssmar::format {
namespace {

// What is sure of a match: folded letters, and these two.
using Outline = std::u32string;
constexpr char32_t kSeparator = ' ';  // no word goes on across it
constexpr char32_t kUnknown = '?';    // any text, or none

// A choice inside a pattern multiplies them. Beyond so many, it counts as unknown.
constexpr std::size_t kMostOutlines = 32;

char32_t symbol_of(const CharacterSet& set, Alphabet alphabet) {
  const char32_t last_letter = alphabet == Alphabet::kUtf8 ? kLastIndexLetter : 0x7f;
  std::optional<char32_t> common;
  for (const auto& [first, last] : set.ranges()) {
    for (char32_t c = first; c <= std::min(last, std::max<char32_t>(first, last_letter + 1)); ++c) {
      const char32_t letter = c <= last_letter ? index_letter(c) : 0;
      if (std::exchange(common, letter).value_or(letter) != letter) return kUnknown;
    }
  }
  return common.value_or(0) == 0 ? kSeparator : *common;
}

std::vector<Outline> outlines_of(const PatternNode& node, Alphabet alphabet);

std::vector<Outline> outlines_of_sequence(const PatternNode& node, Alphabet alphabet) {
  std::vector<Outline> all(1);
  for (const PatternNode& part : node.parts) {
    std::vector<Outline> ends = outlines_of(part, alphabet);
    if (ends.size() > 1 && all.size() * ends.size() > kMostOutlines) ends = {{kUnknown}};
    const std::size_t starts = all.size();
    for (std::size_t end = 1; end < ends.size(); ++end) {
      for (std::size_t start = 0; start < starts; ++start) all.push_back(all[start] + ends[end]);
    }
    for (std::size_t start = 0; start < starts; ++start) all[start] += ends.front();
  }
  return all;
}

std::vector<Outline> outlines_of_repeat(const PatternNode& node, Alphabet alphabet) {
  std::vector<Outline> all = outlines_of(node.parts.front(), alphabet);
  const bool only_separates = std::ranges::all_of(all, [](const Outline& each) {
    return !each.empty() && each.find_first_not_of(kSeparator) == Outline::npos;
  });
  if (node.most != 1 && !only_separates) {
    if (node.least == 0) return {{kUnknown}};
    for (Outline& each : all) each += kUnknown;
  }
  if (node.least == 0) all.emplace_back();
  return all;
}

std::vector<Outline> outlines_of(const PatternNode& node, Alphabet alphabet) {
  using enum PatternNode::Kind;
  if (node.kind == kSet) return {{symbol_of(node.set, alphabet)}};
  if (node.kind == kSequence) return outlines_of_sequence(node, alphabet);
  if (node.kind == kRepeat) return outlines_of_repeat(node, alphabet);
  if (node.kind != kChoice) return {{node.kind == kNoWordEdge ? kUnknown : kSeparator}};
  std::vector<Outline> all;
  for (const PatternNode& part : node.parts)
    std::ranges::move(outlines_of(part, alphabet), std::back_inserter(all));
  return all;
}

std::vector<WordHash> whole_words_in(std::u32string_view outline) {
  std::vector<WordHash> words;
  for (std::size_t start = outline.find(kSeparator); start != Outline::npos;) {
    const std::size_t end = outline.find(kSeparator, start + 1);
    const std::u32string_view word = outline.substr(start + 1, end - start - 1);
    if (end != Outline::npos && !word.empty() && word.find(kUnknown) == Outline::npos)
      words.push_back(hash_of_word(word));
    start = end;
  }
  return words;
}

}  // namespace

std::optional<WordQuery> WordQuery::of(const Pattern& pattern) {
  const char32_t edge = pattern.whole_words || pattern.whole_lines ? kSeparator : kUnknown;
  std::vector<std::vector<WordHash>> alternatives;
  WordQuery query;
  for (const Outline& outline : outlines_of(pattern.choice, pattern.alphabet)) {
    const std::vector<WordHash>& words = alternatives.emplace_back(whole_words_in(edge + outline + edge));
    if (words.empty()) return std::nullopt;
    query.words_.insert(query.words_.end(), words.begin(), words.end());
  }
  std::ranges::sort(query.words_);
  query.words_.erase(std::unique(query.words_.begin(), query.words_.end()), query.words_.end());
  for (const std::vector<WordHash>& words : alternatives) {
    std::vector<std::uint32_t>& places = query.alternatives_.emplace_back();
    for (const WordHash word : words)
      places.push_back(
          static_cast<std::uint32_t>(std::ranges::lower_bound(query.words_, word) - query.words_.begin()));
  }
  return query;
}

bool WordQuery::may_match(const std::vector<std::uint32_t>& present) const {
  return std::ranges::any_of(alternatives_, [&](const std::vector<std::uint32_t>& places) {
    return std::ranges::all_of(
        places, [&](std::uint32_t place) { return std::ranges::binary_search(present, place); });
  });
}

}  // namespace ssmar::format
