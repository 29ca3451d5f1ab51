// Turns the runtime's reading of a pattern into the trees that automata are built from.
#include <utility>

#include "compiler/regex/regex.h"
#include "compiler/source/java_escapes.h"
#include "compiler/support/setting.h"

namespace hedge::compiler {
namespace {

using regex::Term;
using regex::TermId;

static_assert(regex::unbounded == values::unlimited);

// Where a term stands in an expression that searches: whether nothing comes before it, or after it.
struct TermEdges {
  bool first = false;
  bool last = false;
};

class RegexBuilder {
 public:
  RegexBuilder(const regex::Syntax& syntax, LeafSets& sets) : syntax_(syntax), sets_(sets) {}

  bool is_regular() const { return is_regular_; }

  // At an edge, any text may stand beside the term, unless the term is the anchor that forbids it.
  Regex build(TermId id, TermEdges edges) {
    const Term& term = syntax_[id];
    switch (term.kind) {
      case Term::Kind::set: return padded(leaf(term), edges);
      case Term::Kind::group: return build(term.child, edges);
      case Term::Kind::repeat:
        return padded(
            {Regex::Kind::repeat, {build(term.child, {})}, none<LeafId>, term.min, term.max},
            edges);
      case Term::Kind::choice:
      case Term::Kind::sequence: return build_operands(term, edges);
      case Term::Kind::text_start: is_regular_ &= std::exchange(edges.first, false); break;
      case Term::Kind::text_end: is_regular_ &= std::exchange(edges.last, false); break;
      default: is_regular_ = false; break;
    }
    return padded({Regex::Kind::sequence}, edges);
  }

 private:
  Regex leaf(const Term& term) {
    const std::span<const CharacterRange> ranges = syntax_.sets[term.set];
    return {Regex::Kind::leaf, {}, sets_.intern(CharacterSet(ranges.begin(), ranges.end()))};
  }

  Regex build_operands(const Term& term, TermEdges edges) {
    const bool is_choice = term.kind == Term::Kind::choice;
    Regex whole{is_choice ? Regex::Kind::choice : Regex::Kind::sequence};
    for (TermId part = term.child; part != none<TermId>; part = syntax_[part].sibling) {
      const bool first = is_choice || part == term.child;
      const bool last = is_choice || syntax_[part].sibling == none<TermId>;
      whole.operands.push_back(build(part, {edges.first && first, edges.last && last}));
    }
    if (whole.operands.empty()) return padded(std::move(whole), edges);
    return whole;
  }

  Regex padded(Regex regex, TermEdges edges) {
    if (!edges.first && !edges.last) return regex;
    const Regex character{Regex::Kind::leaf, {}, sets_.intern(CharacterSet{{0, last_character}})};
    const Regex any_text{Regex::Kind::repeat, {character}, none<LeafId>, 0, values::unlimited};
    Regex whole{Regex::Kind::sequence};
    if (edges.first) whole.operands.push_back(any_text);
    whole.operands.push_back(std::move(regex));
    if (edges.last) whole.operands.push_back(any_text);
    return whole;
  }

  const regex::Syntax& syntax_;
  LeafSets& sets_;
  bool is_regular_ = true;
};

}  // namespace

llvm::Expected<Regex> parse_regex(std::string_view text, Location location, LeafSets& sets,
                                  regex::Dialect dialect) {
  regex::Syntax syntax;
  regex::SyntaxError error;
  if (regex::parse(text, dialect, {}, syntax, error)) {
    return RegexBuilder(syntax, sets).build(syntax.root, {});
  }
  const std::string message(error.message.view());
  if (error.is_limit) return make_error({location, message, {}, true});
  regex::Syntax as_in_java;
  const std::string advice =
      regex::parse(without_java_escapes(text), dialect, {}, as_in_java, error)
          ? "; Java allows it, and so does " + setting("java_escapes")
          : "";
  return make_error({location, message + advice + " [pattern-syntax]"});
}

// A rule set may have a thousand patterns, most of which a given document never meets. So each
// gets little work, and leaves the rest to the matcher.
std::optional<std::string> build_search_dfa(std::string_view pattern, std::string_view flags) {
  constexpr std::size_t most_terms = 100;
  constexpr std::size_t most_ranges = 400;
  constexpr std::uint64_t most_work = 20'000;
  const std::optional<regex::Flags> parsed_flags = regex::parse_flags(flags);
  regex::Syntax syntax;
  regex::SyntaxError error;
  if (!parsed_flags ||
      !regex::parse(pattern, regex::Dialect::xpath, *parsed_flags, syntax, error) ||
      syntax.terms.size() > most_terms || syntax.sets.size() > most_ranges) {
    return std::nullopt;
  }
  LeafSets sets;
  RegexBuilder builder(syntax, sets);
  // Inside a sequence, the counts of a repeat are not taken out as limits on the length.
  Regex whole{Regex::Kind::sequence, {builder.build(syntax.root, {true, true})}};
  if (!builder.is_regular()) return std::nullopt;
  ValueArrays<Vector> arrays;
  add_pattern(std::move(whole), sets, {}, arrays, most_work);
  if (arrays.transitions.empty()) return std::nullopt;
  std::string block;
  const auto append = [&](const auto& array) {
    block.append(reinterpret_cast<const char*>(array.data()), array.size() * sizeof array[0]);
  };
  append(arrays.patterns);
  append(arrays.class_ranges);
  append(arrays.transitions);
  append(arrays.bytes);
  return block;
}

}  // namespace hedge::compiler
