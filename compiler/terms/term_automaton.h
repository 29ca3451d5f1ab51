// A schema as it judges terms, which are the documents without attributes and text.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "compiler/grammar/grammar.h"
#include "compiler/terms/derivatives.h"
#include "compiler/terms/terms.h"

namespace hedge::compiler::terms {

// A DTD sees prefixes and xmlns attributes, which a term does not have. Returns whether that can
// matter for terms over these symbols.
bool depends_on_prefixes(const Grammar& grammar, const Terms& terms);

// The schema's deterministic bottom-up automaton, built on demand. A state is the set of the
// definitions that a term satisfies.
class TermAutomaton {
 public:
  enum class State : std::uint32_t {};
  // Whether a leaf that must hold text may hold white space, which is lost when a term is read.
  using AcceptsLeaf = llvm::function_ref<bool(ValueTypeId type)>;

  TermAutomaton(const Grammar& grammar, AcceptsLeaf accepts_leaf);
  // For terms as write_term writes them.
  explicit TermAutomaton(const Grammar& grammar);
  TermAutomaton(const TermAutomaton&) = delete;

  State step(const Symbol& symbol, std::span<const State> children);
  bool is_final(State state);

  // The nondeterministic automaton behind it. Its contents hold only elements.
  const Grammar& grammar() const { return grammar_; }
  PatternId content(DefinitionId id) const { return contents_[id]; }
  const std::vector<DefinitionId>& roots() { return derivatives.first(start_); }
  bool has_name(DefinitionId id, const Symbol& symbol) const;

  Patterns patterns;
  Derivatives derivatives{patterns};

 private:
  const Grammar& grammar_;
  IndexVector<DefinitionId, PatternId> contents_;
  PatternId start_;
  Interner<State, std::vector<DefinitionId>> states_;
  std::map<NameId, std::vector<DefinitionId>> by_name_;
};

}  // namespace hedge::compiler::terms
