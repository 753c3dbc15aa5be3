#include "format/search/pattern.h"

#include <algorithm>
#include <map>
#include <utility>

#include "format/base/errors.h"
#include "format/base/names.h"

namespace ssmar::format {
namespace {

class PatternParser {
 public:
  explicit PatternParser(const PatternOptions& options)
      : options_(options), is_extended_(options.syntax == PatternOptions::Syntax::kExtended) {}

  PatternNode parse(std::string_view text) {
    rest_ = text;
    if (options_.syntax != PatternOptions::Syntax::kFixed) return choice(0);
    PatternNode all;
    while (!rest_.empty()) all.parts.push_back(literal());
    return all;
  }

 private:
  using Kind = PatternNode::Kind;
  static constexpr int kDeepest = 200;
  static constexpr int kMostTimes = 1000;  // RE2's limit

  [[noreturn]] static void refuse(const std::string& what) { throw InvalidUse("the pattern has " + what); }

  bool skip(std::string_view start) {
    const bool is_there = rest_.starts_with(start);
    if (is_there) rest_.remove_prefix(start.size());
    return is_there;
  }
  // The basic dialect writes most operators with a backslash.
  std::string spelling(char symbol) const {
    return is_extended_ ? std::string{symbol} : std::string{'\\', symbol};
  }
  bool skip_operator(char symbol) { return skip(spelling(symbol)); }
  bool is_at_end_of_branch(int depth) const {
    return rest_.empty() || rest_.starts_with(spelling('|')) ||
           (depth > 0 && rest_.starts_with(spelling(')')));
  }

  char32_t character() { return take_in(options_.alphabet, rest_); }
  PatternNode node_of(const CharacterSet& set, bool is_negated = false) const {
    const CharacterSet wide = options_.ignores_case ? set.in_any_case(options_.alphabet) : set;
    return {.kind = Kind::kSet, .set = is_negated ? wide.complement(options_.alphabet) : wide};
  }
  PatternNode literal() { return node_of(CharacterSet::of(character())); }
  const CharacterSet& class_named(std::string_view name) {
    auto known = classes_.find(name);
    if (known != classes_.end()) return known->second;
    std::optional<CharacterSet> set = CharacterSet::of_class(name, options_.alphabet);
    if (!set) refuse("a class that does not exist, [:" + std::string(name) + ":]");
    return classes_[std::string(name)] = std::move(*set);
  }

  PatternNode choice(int depth) {
    if (depth > kDeepest) refuse("more than " + std::to_string(kDeepest) + " levels");
    PatternNode all{Kind::kChoice};
    do {
      all.parts.push_back(branch(depth));
    } while (skip_operator('|'));
    return all;
  }

  PatternNode branch(int depth) {
    PatternNode all;
    bool has_operand = false;  // without one, the basic dialect takes * and its like for themselves
    while (!is_at_end_of_branch(depth)) {
      PatternNode node = atom(depth, all.parts.empty());
      has_operand = has_operand || node.kind == Kind::kSet || node.kind == Kind::kChoice;
      for (int stacked = depth; is_extended_ || has_operand; ++stacked) {
        const auto times = repetition();
        if (!times) break;
        if (stacked > kDeepest) refuse("more than " + std::to_string(kDeepest) + " levels");
        PatternNode repeat{.kind = Kind::kRepeat, .least = times->first, .most = times->second};
        repeat.parts.push_back(std::move(node));
        node = std::move(repeat);
      }
      all.parts.push_back(std::move(node));
    }
    return all;
  }

  PatternNode atom(int depth, bool is_first) {
    if (skip_operator('(')) return group(depth);
    if (!is_extended_ && skip_operator(')')) refuse("a \\) without its \\(");
    if (is_extended_ && repetition()) return {};  // of nothing
    if ((is_extended_ || is_first) && skip("^")) return {Kind::kLineStart};
    if (skip("$"))
      return is_extended_ || is_at_end_of_branch(depth) ? PatternNode{Kind::kLineEnd}
                                                        : node_of(CharacterSet::of('$'));
    if (skip(".")) return node_of({}, true);
    if (skip("[")) return bracket();
    return skip("\\") ? escape() : literal();
  }

  PatternNode group(int depth) {
    for (const std::string_view start : {"?=", "?!", "?<=", "?<!"}) {
      if (is_extended_ && rest_.starts_with(start))
        refuse("a lookaround, (" + std::string(start) + ", which RE2 cannot match");
    }
    PatternNode inner = choice(depth + 1);
    if (!skip_operator(')')) refuse("a " + spelling('(') + " without its " + spelling(')'));
    return inner;
  }

  PatternNode escape() {
    if (rest_.empty()) refuse("a backslash at its end");
    const char letter = rest_.front();
    if (letter >= '1' && letter <= '9')
      refuse(std::string("a back reference, \\") + letter + ", which RE2 cannot match");
    if (skip("<")) return {Kind::kSequence, {{Kind::kWordEdge}, {Kind::kNoWordBefore}}};
    if (skip(">")) return {Kind::kSequence, {{Kind::kWordEdge}, {Kind::kNoWordAfter}}};
    if (skip("b")) return {Kind::kWordEdge};
    if (skip("B")) return {Kind::kNoWordEdge};
    if (skip("`")) return {Kind::kLineStart};
    if (skip("'")) return {Kind::kLineEnd};
    if (skip("s") || skip("S")) return node_of(class_named("space"), letter == 'S');
    if (!skip("w") && !skip("W")) return literal();
    CharacterSet word = class_named("alnum");
    word.add({'_', '_'});
    return {.kind = Kind::kSet, .set = letter == 'W' ? word.complement(options_.alphabet) : word};
  }

  std::optional<int> number() {
    std::optional<int> value;
    for (; !rest_.empty() && rest_.front() >= '0' && rest_.front() <= '9'; rest_.remove_prefix(1))
      value = std::min(kMostTimes + 1, value.value_or(0) * 10 + rest_.front() - '0');
    return value;
  }

  std::optional<std::pair<int, int>> repetition() {
    if (skip("*")) return std::pair(0, PatternNode::kWithoutEnd);
    if (skip_operator('+')) return std::pair(1, PatternNode::kWithoutEnd);
    if (skip_operator('?')) return std::pair(0, 1);
    const std::string_view before = rest_;
    if (!skip_operator('{')) return std::nullopt;
    const std::optional<int> least = number();
    const bool has_comma = skip(",");
    const std::optional<int> most = has_comma ? number() : least;
    if (!skip_operator('}') || (!least && !has_comma)) {
      if (!is_extended_) refuse("a \\{ that no count and \\} follow");
      rest_ = before;
      return std::nullopt;
    }
    if (most && least > most) refuse("a repetition whose counts are the wrong way round");
    if (std::max(least, most) > kMostTimes)
      refuse("a repetition of more than 1,000 times, which RE2 cannot match");
    return std::pair(least.value_or(0), most.value_or(PatternNode::kWithoutEnd));
  }

  // What stands between [: and :], or their like.
  std::string_view name_until(char mark) {
    const std::size_t end = rest_.find(std::string{mark, ']'}, 1);
    if (end == std::string_view::npos) refuse("a [ without its ]");
    return std::exchange(rest_, rest_.substr(end + 2)).substr(0, end);
  }

  char32_t bracket_character() {
    if (rest_.empty()) refuse("a [ without its ]");
    for (const char mark : {'.', '='}) {
      if (!skip(std::string{'[', mark})) continue;
      const std::string_view name = name_until(mark);
      const std::string_view after = std::exchange(rest_, name);
      const char32_t only = character();
      if (!rest_.empty()) refuse("a collating element of several characters, which RE2 cannot match");
      rest_ = after;
      return only;
    }
    return character();
  }

  PatternNode bracket() {
    const bool is_negated = skip("^");
    const std::string_view inside = rest_.substr(0, rest_.find(']'));
    if (inside.size() > 2 && inside.front() == ':' && inside.back() == ':' &&
        inside.find_first_of("[-") == std::string_view::npos)
      refuse("a class without its outer brackets; write [[" + std::string(inside) + "]]");
    CharacterSet set;
    do {
      if (skip("[:")) {
        set.add(class_named(name_until(':')));
        continue;
      }
      const char32_t first = bracket_character();
      const char32_t last = !rest_.starts_with("-]") && skip("-") ? bracket_character() : first;
      if (last < first) refuse("a range that runs backwards");
      set.add({first, last});
    } while (!skip("]"));
    return node_of(set, is_negated);
  }

  PatternOptions options_;
  bool is_extended_;
  std::string_view rest_;
  std::map<std::string, CharacterSet, std::less<>> classes_;
};

}  // namespace

Pattern Pattern::parse(const std::vector<std::string>& texts, const PatternOptions& options) {
  PatternOptions actual = options;
  if (!std::ranges::all_of(texts, is_utf8)) actual.alphabet = Alphabet::kBytes;
  PatternParser parser(actual);
  Pattern pattern{{PatternNode::Kind::kChoice},
                  actual.alphabet,
                  options.whole_words && !options.whole_lines,
                  options.whole_lines};
  for (const std::string_view text : texts) {
    for (std::size_t start = 0; start <= text.size();) {
      const std::size_t end = std::min(text.find('\n', start), text.size());
      pattern.choice.parts.push_back(parser.parse(text.substr(start, end - start)));
      start = end + 1;
    }
  }
  return pattern;
}

}  // namespace ssmar::format
