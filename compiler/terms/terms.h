// Terms over a ranked alphabet. Equal terms have one id, so a term is a DAG whose size can be
// logarithmic in that of its tree, and an argument's id is below that of its term.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "compiler/support/diagnostic.h"
#include "compiler/support/index_vector.h"

namespace hedge::compiler::terms {

enum class SymbolId : std::uint32_t {};
enum class TermId : std::uint32_t {};
// A nonterminal, a state or a symbol of a pushdown store.
enum class HeadId : std::uint32_t {};

// The name of an element, with a number of children. One name may have several ranks.
struct Symbol {
  std::string local;
  std::string uri;
  std::uint32_t rank;
  auto operator<=>(const Symbol&) const = default;
};

enum class TermKind : std::uint8_t {
  symbol,
  parameter,
  nonterminal,  // or a symbol of the store
  state,        // on a subtree of the input
};

struct Term {
  TermKind kind;
  std::uint32_t index;  // as the kind says
  std::vector<TermId> arguments = {};
  std::uint32_t input = 0;  // of a state: which subtree it reads

  SymbolId symbol() const { return SymbolId{index}; }
  HeadId head() const { return HeadId{index}; }
  bool operator==(const Term&) const = default;
};

class Terms {
 public:
  TermId intern(Term term);
  TermId tree(SymbolId symbol, std::vector<TermId> children = {});
  TermId tree(std::string local, std::string uri, std::vector<TermId> children = {});
  TermId parameter(std::uint32_t index) { return intern({TermKind::parameter, index}); }
  std::vector<TermId> parameters(std::uint32_t count);
  TermId nonterminal(HeadId head, std::vector<TermId> arguments = {});
  TermId state(HeadId head, std::uint32_t input, std::vector<TermId> arguments);

  // The reference stays good while terms are added.
  const Term& operator[](TermId id) const { return terms_[index_of(id)]; }
  std::size_t size() const { return terms_.size(); }
  // The nodes of its tree, up to UINT64_MAX.
  std::uint64_t tree_size(TermId id) const { return tree_sizes_[id]; }
  // The different subterms of the roots, each after its arguments.
  std::vector<TermId> subterms(std::span<const TermId> roots) const;

  // The greatest number of times that one parameter stands in the tree, up to 2.
  std::uint32_t most_copies(TermId root) const;
  // Replaces each parameter by its argument.
  TermId substitute(TermId root, std::span<const TermId> arguments);

  // Computes a term for each subterm of `root`, given those for its arguments.
  using Rewrite = llvm::function_ref<TermId(const Term& term, std::vector<TermId> arguments)>;
  TermId rewrite(TermId root, Rewrite step) const;

  Interner<SymbolId, Symbol> symbols;

 private:
  std::deque<Term> terms_;
  IndexVector<TermId, std::uint64_t> tree_sizes_;
  std::unordered_multimap<std::size_t, TermId> by_hash_;
};

// A leaf of this name adds nothing to a yield.
inline constexpr const char* empty_word = "empty-word";
// No tree with more nodes is written.
inline constexpr std::uint64_t largest_tree = 10'000'000;

llvm::Error limit_error(Location location, std::string message);

// Calls `visit` with each choice of one item from each list, until it returns false.
template <class Item, class Visit>
void for_each_combination(const std::vector<const std::vector<Item>*>& lists, Visit visit) {
  std::vector<Item> chosen;
  for (const std::vector<Item>* list : lists) {
    if (list->empty()) return;
    chosen.push_back(list->front());
  }
  std::vector<std::size_t> places(lists.size());
  while (visit(chosen)) {
    std::size_t i = 0;
    for (; i < lists.size() && ++places[i] == lists[i]->size(); ++i) {
      chosen[i] = (*lists[i])[places[i] = 0];
    }
    if (i == lists.size()) return;
    chosen[i] = (*lists[i])[places[i]];
  }
}

}  // namespace hedge::compiler::terms
