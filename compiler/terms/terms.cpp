#include "compiler/terms/terms.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/Hashing.h>
#include <llvm/Support/MathExtras.h>

#include <algorithm>

namespace hedge::compiler::terms {

TermId Terms::intern(Term term) {
  const std::size_t hash =
      llvm::hash_combine(term.kind, term.index, term.input,
                         llvm::hash_combine_range(term.arguments.begin(), term.arguments.end()));
  for (auto [entry, end] = by_hash_.equal_range(hash); entry != end; ++entry) {
    if ((*this)[entry->second] == term) return entry->second;
  }
  std::uint64_t nodes = 1;
  for (const TermId argument : term.arguments) {
    nodes = llvm::SaturatingAdd(nodes, tree_size(argument));
  }
  terms_.push_back(std::move(term));
  return by_hash_.emplace(hash, tree_sizes_.add(nodes))->second;
}

TermId Terms::tree(SymbolId symbol, std::vector<TermId> children) {
  return intern({TermKind::symbol, index_of(symbol), std::move(children)});
}

TermId Terms::tree(std::string local, std::string uri, std::vector<TermId> children) {
  const auto rank = static_cast<std::uint32_t>(children.size());
  return tree(symbols.intern({std::move(local), std::move(uri), rank}), std::move(children));
}

std::vector<TermId> Terms::parameters(std::uint32_t count) {
  std::vector<TermId> all;
  for (std::uint32_t i = 0; i < count; ++i) all.push_back(parameter(i));
  return all;
}

TermId Terms::nonterminal(HeadId head, std::vector<TermId> arguments) {
  return intern({TermKind::nonterminal, index_of(head), std::move(arguments)});
}

TermId Terms::state(HeadId head, std::uint32_t input, std::vector<TermId> arguments) {
  return intern({TermKind::state, index_of(head), std::move(arguments), input});
}

std::vector<TermId> Terms::subterms(std::span<const TermId> roots) const {
  std::vector<TermId> found;
  llvm::DenseSet<std::uint32_t> seen;
  const auto add = [&](TermId id) {
    if (seen.insert(index_of(id)).second) found.push_back(id);
  };
  std::ranges::for_each(roots, add);
  for (std::size_t i = 0; i < found.size(); ++i) {
    std::ranges::for_each((*this)[found[i]].arguments, add);
  }
  std::ranges::sort(found);
  return found;
}

TermId Terms::rewrite(TermId root, Rewrite step) const {
  std::unordered_map<TermId, TermId> results;
  for (const TermId id : subterms({&root, 1})) {
    std::vector<TermId> arguments = (*this)[id].arguments;
    for (TermId& argument : arguments) argument = results[argument];
    results[id] = step((*this)[id], std::move(arguments));
  }
  return results[root];
}

std::uint32_t Terms::most_copies(TermId root) const {
  std::unordered_map<TermId, std::uint32_t> copies{{root, 1}};
  std::uint32_t most = 0;
  const std::vector<TermId> all = subterms({&root, 1});
  for (auto id = all.rbegin(); id != all.rend(); ++id) {
    const std::uint32_t count = std::min(copies[*id], 2U);
    if ((*this)[*id].kind == TermKind::parameter) most = std::max(most, count);
    for (const TermId argument : (*this)[*id].arguments) copies[argument] += count;
  }
  return most;
}

TermId Terms::substitute(TermId root, std::span<const TermId> arguments) {
  return rewrite(root, [&](const Term& term, std::vector<TermId> operands) {
    if (term.kind == TermKind::parameter) return arguments[term.index];
    return intern({term.kind, term.index, std::move(operands), term.input});
  });
}

llvm::Error limit_error(Location location, std::string message) {
  return make_error({.location = location, .message = std::move(message), .is_limit = true});
}

}  // namespace hedge::compiler::terms
