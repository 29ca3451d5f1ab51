#include "compiler/analysis/classify/frontier.h"

#include <algorithm>
#include <functional>
#include <map>
#include <optional>

#include "compiler/analysis/documents/openings.h"
#include "compiler/analysis/inclusion/threads.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/partition.h"
#include "compiler/support/sorted.h"
#include "compiler/support/subset_construction.h"

namespace hedge::compiler {
namespace {

constexpr std::size_t most_transitions = 1'000'000;
constexpr std::size_t most_subset_work = 4'000'000;
constexpr std::size_t most_steps = 300'000'000;

enum class ClassId : std::uint32_t {};  // of trees

// A complete deterministic automaton on binary trees, all of whose states some tree reaches.
struct Algebra {
  using Table = IndexVector<ClassId, IndexVector<ClassId, ClassId>>;
  std::vector<Table> tables;  // for each binary symbol
  IndexVector<ClassId, bool> is_final;

  IdRange<ClassId> ids() const { return is_final.ids(); }
  std::size_t transitions() const { return tables.size() * is_final.size() * is_final.size(); }

  // Whether `holds(left, right, parent)` is true of every transition.
  template <class Predicate>
  bool all_of(Predicate holds) const {
    for (const Table& table : tables) {
      for (const ClassId left : ids()) {
        for (const ClassId right : ids()) {
          if (!holds(left, right, table[left][right])) return false;
        }
      }
    }
    return true;
  }
};

// The subsets of the stepwise automaton's threads, for an element of any name in any context.
class Subsets {
 public:
  enum class Id : std::uint32_t {};

  explicit Subsets(const Grammar& grammar)
      : values_(grammar.values),
        threads_(grammar, texts_),
        roots_(children_of(grammar.patterns, {&grammar.start, 1})) {
    const std::vector<DefinitionId> all = all_definitions(grammar);
    const NameIndex index(grammar, all);
    for (const NameId key : representative_names(grammar, names_of(grammar, all))) {
      if (std::vector<DefinitionId> named = index.with_name(key); !named.empty())
        named_[key] = std::move(named);
    }
  }

  bool is_over_budget() const { return threads_.work() > most_subset_work; }

  // One for each name.
  std::vector<Id> starts() {
    std::vector<Id> starts;
    for (const auto& [name, definitions] : named_)
      starts.push_back(intern(name, threads_.starts(definitions)));
    return starts;
  }

  Id add_child(Id parent, Id child) {
    const auto [entry, added] = steps_.try_emplace({parent, results_[child]});
    if (!added) return entry->second;
    return entry->second =
               intern(subsets_[parent].first, targets_of(threads_, arcs_[parent], result(child)));
  }

  // The first subset that ends as the same definitions.
  Id closed(Id id) const { return first_with_[results_[id]]; }
  bool can_end(Id id) const { return !result(id).empty(); }
  bool can_go_on(Id id) const { return !arcs_[id].empty(); }
  bool is_root(Id id) const {
    return std::ranges::any_of(result(id),
                               [&](DefinitionId root) { return sorted_contains(roots_, root); });
  }

 private:
  enum class ResultId : std::uint32_t {};

  const std::vector<DefinitionId>& result(Id id) const { return result_sets_[results_[id]]; }

  Id intern(NameId name, const ThreadSet& set) {
    const Id id = subsets_.intern({set.empty() ? none<NameId> : name, set});
    if (index_of(id) < results_.size()) return id;
    const std::vector<TypeId> types = ending_types(threads_, set);
    std::vector<DefinitionId> result = set.empty() ? std::vector<DefinitionId>() : named_[name];
    std::erase_if(result, [&](DefinitionId of) {
      return !sorted_contains(types, threads_.hedge().type_of[of]);
    });
    results_.add(result_sets_.intern(std::move(result)));
    if (first_with_.size() < result_sets_.size()) first_with_.add(id);
    arcs_.add(arcs_by_child(threads_, set));
    return id;
  }

  ValueTypes values_;
  TextSolver texts_{values_};
  Threads threads_;
  std::vector<DefinitionId> roots_;
  std::map<NameId, std::vector<DefinitionId>> named_;
  Interner<Id, std::pair<NameId, ThreadSet>> subsets_;
  IndexVector<Id, ArcsByChild> arcs_;
  IndexVector<Id, ResultId> results_;
  Interner<ResultId, std::vector<DefinitionId>> result_sets_;
  IndexVector<ResultId, Id> first_with_;
  std::map<std::pair<Id, ResultId>, Id> steps_;
};

// All that the symbols make of the leaves. Nothing if that is too much.
std::optional<Algebra> generate(Subsets& subsets, bool is_curried) {
  Interner<ClassId, Subsets::Id> states;
  std::vector<std::function<Subsets::Id(Subsets::Id, Subsets::Id)>> symbols;
  if (is_curried)
    symbols.emplace_back([&](auto left, auto right) { return subsets.add_child(left, right); });
  for (const Subsets::Id start : subsets.starts()) {
    if (is_curried || subsets.can_end(start))
      states.intern(is_curried ? start : subsets.closed(start));
    if (is_curried || !subsets.can_go_on(start)) continue;
    symbols.emplace_back([&subsets, start](auto left, auto right) {
      return subsets.closed(subsets.add_child(subsets.add_child(start, left), right));
    });
  }
  Algebra algebra{std::vector<Algebra::Table>(symbols.size()), {}};
  const auto add_state = [&](Subsets::Id subset) -> std::optional<bool> {
    if (symbols.size() * states.size() * states.size() > most_transitions) return std::nullopt;
    const ClassId next = states.find(subset);
    for (std::size_t i = 0; i < symbols.size(); ++i) {
      Algebra::Table& table = algebra.tables[i];
      table.add({});
      for (const ClassId other : table.ids()) {
        if (subsets.is_over_budget()) return std::nullopt;
        if (other != next) table[other].add(states.intern(symbols[i](states[other], subset)));
        table[next].add(states.intern(symbols[i](subset, states[other])));
      }
    }
    return subsets.is_root(subset);
  };
  std::optional<IndexVector<ClassId, bool>> is_final = construct_subsets(states, add_state);
  if (!is_final) return std::nullopt;
  algebra.is_final = std::move(*is_final);
  return algebra;
}

// The pipeline's minimal automaton cannot be used here, because it keeps registers and names.
Algebra minimal(const Algebra& algebra) {
  const Partition partition =
      coarsest_partition(algebra.is_final.size(), [&](std::uint32_t member, Signature& signature) {
        const ClassId id{member};
        signature.add(algebra.is_final[id]);
        for (const Algebra::Table& table : algebra.tables) {
          for (const ClassId other : algebra.ids()) {
            signature.add(signature.block_of(table[id][other]),
                          signature.block_of(table[other][id]));
          }
        }
      });
  Algebra result{std::vector<Algebra::Table>(algebra.tables.size()), {}};
  for (const std::uint32_t left : partition.first_members) {
    const ClassId block = result.is_final.add(algebra.is_final[ClassId{left}]);
    for (std::size_t i = 0; i < algebra.tables.size(); ++i) {
      result.tables[i].add({});
      for (const std::uint32_t right : partition.first_members) {
        result.tables[i][block].add(
            partition.block_of(algebra.tables[i][ClassId{left}][ClassId{right}]));
      }
    }
  }
  return result;
}

// The states of trees of unbounded depth: those that are left when the others are peeled off.
std::vector<ClassId> deep_states(const Algebra& algebra) {
  IndexVector<ClassId, std::size_t> ways_in(algebra.is_final.size());
  algebra.all_of([&](ClassId, ClassId, ClassId parent) { return (ways_in[parent] += 2) != 0; });
  std::vector<ClassId> states;
  for (const ClassId id : algebra.ids()) {
    if (ways_in[id] == 0) states.push_back(id);
  }
  while (!states.empty()) {
    const ClassId shallow = states.back();
    states.pop_back();
    for (const Algebra::Table& table : algebra.tables) {
      for (const ClassId other : algebra.ids()) {
        for (const ClassId parent : {table[shallow][other], table[other][shallow]}) {
          if (--ways_in[parent] == 0) states.push_back(parent);
        }
      }
    }
  }
  for (const ClassId id : algebra.ids()) {
    if (ways_in[id] != 0) states.push_back(id);
  }
  return states;
}

// With symmetry, the symbol above a deep tree is of no account. With rotation, a part of a tree
// cancels if the children of each tree do.
FrontierTest::Outcome check_laws(const Algebra& algebra) {
  const std::vector<ClassId> deep = deep_states(algebra);
  const Algebra::Table& join = algebra.tables[0];
  for (const ClassId d : deep) {
    for (const Algebra::Table& table : algebra.tables) {
      for (const ClassId t : algebra.ids()) {
        if (table[d][t] != join[d][t] || table[t][d] != join[d][t])
          return FrontierTest::Outcome::symmetry;
      }
    }
    if (join[d][d] != d) return FrontierTest::Outcome::idempotence;
  }
  if (deep.size() * algebra.transitions() > most_steps) return FrontierTest::Outcome::too_large;
  for (const ClassId d : deep) {
    const auto rotates = [&](ClassId s, ClassId t, ClassId) {
      return join[join[d][s]][t] == join[join[d][t]][s];
    };
    const auto cancels = [&](ClassId left, ClassId right, ClassId parent) {
      const ClassId both = join[d][parent];
      return join[both][left] == both && join[both][right] == both;
    };
    if (!algebra.all_of(rotates)) return FrontierTest::Outcome::rotation;
    if (!algebra.all_of(cancels)) return FrontierTest::Outcome::cancellation;
  }
  return FrontierTest::Outcome::testable;
}

bool is_binary(const Grammar& grammar) {
  // Bit n is set if a pattern can have n children, and bit 3 if more than two.
  IndexVector<PatternId, unsigned> counts;
  const auto sum = [](unsigned a, unsigned b) {
    unsigned result = 0;
    for (unsigned n = 0; n < 4; ++n) result |= (a >> n & 1) * (b << n);
    return result < 16 ? result : (result & 7) | 8;
  };
  for (const PatternId id : grammar.patterns.ids()) {
    const Pattern& pattern = grammar.patterns[id];
    const bool is_choice = pattern.kind == PatternKind::choice;
    unsigned count = is_choice ? 0 : pattern.kind == PatternKind::element ? 2 : 1;
    for (const PatternId operand : pattern.operands) {
      count = is_choice ? count | counts[operand] : sum(count, counts[operand]);
    }
    if (pattern.kind == PatternKind::repeat) {
      count = pattern.max > 2
                  ? 8
                  : sum(count, count) | (pattern.min < 2 ? count : 0) | (pattern.min == 0 ? 1 : 0);
    }
    counts.add(count);
  }
  return std::ranges::all_of(grammar.definitions,
                             [&](const Definition& of) { return (counts[of.content] & 10) == 0; });
}

// Curried, f(d, d) is the element d with itself as one more child. Most schemas fail on that alone.
bool has_root_that_cannot_nest(const Grammar& grammar,
                               const IndexVector<DefinitionId, bool>& is_bounded) {
  const std::vector<DefinitionId> roots = children_of(grammar.patterns, {&grammar.start, 1});
  NameClass nesting;
  NameClass deep;
  for (const DefinitionId root : roots) {
    const NameClass& names = grammar.name_classes[grammar.definitions[root].names];
    if (!is_bounded[root]) deep = unite(deep, names, grammar.names);
    for (const DefinitionId child :
         children_of(grammar.patterns, {&grammar.definitions[root].content, 1})) {
      const NameClass both =
          intersect(names, grammar.name_classes[grammar.definitions[child].names], grammar.names);
      if (!both.empty()) nesting = unite(nesting, both, grammar.names);
    }
  }
  return !subtract(deep, nesting, grammar.names).empty();
}

}  // namespace

FrontierTest test_frontier(const Grammar& skeleton) {
  const bool is_curried = !is_binary(skeleton);
  const IndexVector<DefinitionId, bool> is_bounded = find_bounded(skeleton);
  if (std::find(is_bounded.begin(), is_bounded.end(), false) == is_bounded.end())
    return {FrontierTest::Outcome::testable, is_curried};
  if (is_curried && has_root_that_cannot_nest(skeleton, is_bounded))
    return {FrontierTest::Outcome::idempotence, is_curried};
  Subsets subsets(skeleton);
  const std::optional<Algebra> algebra = generate(subsets, is_curried);
  return {algebra ? check_laws(minimal(*algebra)) : FrontierTest::Outcome::too_large, is_curried};
}

}  // namespace hedge::compiler
