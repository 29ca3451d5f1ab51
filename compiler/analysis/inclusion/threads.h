// The stepwise automaton of a grammar, run on the fly. A thread is one of its states with values
// in the registers, so counters and interleaves unfold only as far as a search goes.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <utility>
#include <vector>

#include "compiler/analysis/documents/text_solver.h"
#include "compiler/automata/stepwise/stepwise.h"

namespace hedge::compiler {

enum class ThreadId : std::uint32_t {};

using ThreadSet = std::vector<ThreadId>;  // sorted

class Threads {
 public:
  // A move whose guard holds.
  struct Arc {
    DefinitionId child;
    ThreadId from;
    std::uint32_t index;  // among the arcs of `from`
  };

  Threads(const Grammar& grammar, TextSolver& texts);

  const Grammar& grammar() const { return grammar_; }
  TextSolver& texts() { return texts_; }
  HedgeAutomaton& hedge() { return hedge_; }
  const StepwiseNfa& nfa() const { return nfa_; }
  bool has_registers() const;
  // The steps spent so far on arcs and targets. A thread with many registers costs many.
  std::size_t work() const { return work_; }

  TypeId type_with(PatternId content, Spacing spacing) const {
    return types_.at({content, spacing});
  }
  TypeId type_of(ThreadId thread) const;
  // Attributes such as xsi:type, which the type's content does not see.
  bool hides(TypeId type, NameId attribute) const;

  // The first registers hold the truth of the variant's conditions.
  ThreadId start(VariantId variant, std::vector<std::uint64_t> conditions);
  // Those of definitions without attributes.
  ThreadSet starts(const std::vector<DefinitionId>& definitions);
  // The children that a thread at its start can read, as a pattern; none if it has conditions.
  PatternId content_of(ThreadId thread, Patterns& patterns) const;
  const std::vector<Arc>& arcs(ThreadId thread);  // sorted by child, so text comes last
  ThreadId target(const Arc& arc);
  // Whether an element with children may end here.
  bool can_end(ThreadId thread);
  bool has_value(ThreadId thread) const;
  // The whole texts of an element without children, from a thread at its start. Where the content
  // has nothing to say of white space, there may be some if `blank`.
  ValueTypeId whole_texts(ThreadId thread, bool blank);

 private:
  using Key = std::pair<NfaStateId, std::vector<std::uint64_t>>;
  struct Known {
    bool has_arcs = false;
    std::vector<Arc> arcs;
    std::vector<const tables::Move*> moves;
    std::vector<ThreadId> targets;
  };

  ThreadId intern(Key key);

  const Grammar& grammar_;
  TextSolver& texts_;
  HedgeAutomaton hedge_;
  StepwiseNfa nfa_;
  std::map<std::pair<PatternId, Spacing>, TypeId> types_;
  IndexVector<TypeId, bool> is_selected_;
  Interner<ThreadId, Key> threads_;
  std::size_t work_ = 0;
  std::deque<Known> known_;  // by ThreadId; a deque, so that references outlast its growth
};

// The arcs of a set of threads, by their child.
using ArcsByChild = std::map<DefinitionId, std::vector<Threads::Arc>>;

ArcsByChild arcs_by_child(Threads& threads, const ThreadSet& set);
// The keys but for text.
std::vector<DefinitionId> children_in(const ArcsByChild& arcs);
ThreadSet targets_of(Threads& threads, const ArcsByChild& arcs,
                     const std::vector<DefinitionId>& children);
// The types whose threads in the set may end an element with children, sorted.
std::vector<TypeId> ending_types(Threads& threads, const ThreadSet& set);

// For elements without children: each type of the set, and the whole texts that it accepts.
struct WholeTexts {
  std::vector<TypeId> types;
  std::vector<ValueTypeId> texts;

  WholeTexts(Threads& threads, const ThreadSet& set);
  std::vector<TypeId> accepting(const Region& region) const;
};

}  // namespace hedge::compiler
