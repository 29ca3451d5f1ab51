#include "compiler/context_free/questions.h"

#include <algorithm>
#include <optional>

#include "compiler/terms/term_automaton.h"

namespace hedge::compiler::terms {
namespace {

// Samples should be quick, and any that are found will do.
constexpr std::uint64_t enumeration_budget = 4'000'000;
constexpr std::uint64_t largest_enumerated = 4096;

// The product with an algebra of two values, which tells whether a tree has the wanted root.
TermAlgebra only_with_root(const TermAlgebra& inner, const std::string& root) {
  if (root.empty()) return inner;
  const auto apply = [inner, root](const Symbol& symbol, std::span<const std::uint32_t> operands) {
    std::vector<std::uint32_t> values(operands.begin(), operands.end());
    for (std::uint32_t& value : values) value /= 2;
    const bool is_root = root == symbol.local || root == "{" + symbol.uri + "}" + symbol.local;
    return inner.apply(symbol, values) * 2 + (is_root ? 1 : 0);
  };
  return {apply,
          [inner](std::uint32_t value) { return value % 2 == 1 && inner.is_goal(value / 2); }};
}

// In this algebra a tree up to the size is its own value, plus 1, and all larger ones are 0.
std::optional<std::vector<TermId>> trees_up_to(const TreeGrammar& grammar, std::uint64_t size,
                                               const std::string& root, Terms& trees) {
  std::vector<TermId> found;
  const auto apply = [&](const Symbol& symbol, std::span<const std::uint32_t> operands) {
    std::vector<TermId> children;
    std::uint64_t nodes = 1;
    for (const std::uint32_t value : operands) {
      nodes += value == 0 ? size : trees.tree_size(children.emplace_back(TermId{value - 1}));
    }
    return nodes > size ? 0 : index_of(trees.tree(trees.symbols.intern(symbol), children)) + 1;
  };
  const auto collect = [&](std::uint32_t value) {
    if (value != 0) found.push_back(TermId{value - 1});
    return false;
  };
  if (!llvm::expectedToOptional(
          find_tree(grammar, only_with_root({apply, collect}, root), trees, enumeration_budget))) {
    return std::nullopt;
  }
  return found;
}

}  // namespace

llvm::Expected<TermId> some_tree(const TreeGrammar& grammar, const TreeSearch& search,
                                 Terms& trees) {
  return find_tree(grammar, only_with_root(trivial_algebra(), search.root), trees, search.budget);
}

llvm::Expected<std::vector<TermId>> smallest_trees(const TreeGrammar& grammar, std::size_t count,
                                                   const TreeSearch& search, Terms& trees) {
  HEDGE_TRY(const TermId first, some_tree(grammar, search, trees));
  std::vector<TermId> found;
  if (first == none<TermId>) return found;
  for (std::uint64_t size = 1; size <= largest_enumerated && found.size() < count;
       size += 1 + size / 4) {
    std::optional<std::vector<TermId>> more = trees_up_to(grammar, size, search.root, trees);
    if (!more) break;
    found = std::move(*more);
  }
  if (std::ranges::count(found, first) == 0) found.push_back(first);
  std::ranges::stable_sort(found, {}, [&](TermId tree) { return trees.tree_size(tree); });
  return found;
}

llvm::Expected<TermId> find_rejected_tree(const TreeGrammar& grammar, const Grammar& schema,
                                          const TreeSearch& search, Terms& trees) {
  using State = TermAutomaton::State;
  if (depends_on_prefixes(schema, grammar.terms)) {
    return limit_error({},
                       "the DTD depends on how namespaces are written, which a term does not say");
  }
  TermAutomaton automaton(schema);
  const auto apply = [&](const Symbol& symbol, std::span<const std::uint32_t> operands) {
    std::vector<State> children;
    for (const std::uint32_t value : operands) children.push_back(State{value});
    return index_of(automaton.step(symbol, children));
  };
  const auto rejects = [&](std::uint32_t value) { return !automaton.is_final(State{value}); };
  return find_tree(grammar, only_with_root({apply, rejects}, search.root), trees, search.budget);
}

}  // namespace hedge::compiler::terms
