#include "compiler/context_free/derivations.h"

#include <map>
#include <set>

#include "compiler/context_free/build_program.h"
#include "compiler/support/setting.h"
#include "runtime/context_free/solver.h"

namespace hedge::compiler::terms {
namespace {

using context_free::NodeKind;
using context_free::Solver;

constexpr std::size_t deepest_derivation = 50'000;

class SolverAlgebra final : public context_free::Algebra {
 public:
  SolverAlgebra(const TermAlgebra& algebra, std::vector<const Symbol*> symbols)
      : symbols(std::move(symbols)), algebra_(algebra) {}

  std::uint32_t apply(context_free::Tuple term) override {
    return algebra_.apply(*symbols[term[0]], term.subspan(1));
  }
  bool is_goal(std::uint32_t value) override { return algebra_.is_goal(value); }

  const std::vector<const Symbol*> symbols;

 private:
  const TermAlgebra& algebra_;
};

// Follows the reasons of the facts. The tree of a fact depends on a tree for each pair of a
// parameter and a value that its derivation uses, and on nothing else, so equal ones are shared.
class TreeBuilder {
 public:
  TreeBuilder(const Solver& solver, const SolverAlgebra& algebra, Terms& trees,
              std::uint64_t budget)
      : solver_(solver), algebra_(algebra), trees_(trees), steps_left_(budget / 64) {}

  // None past the limits.
  TermId run() {
    return find_uses(solver_.goal_fact(), 0) ? build(solver_.goal_fact(), {}) : none<TermId>;
  }

 private:
  using Use = std::pair<std::uint32_t, std::uint32_t>;  // a parameter and its value
  using Arguments = std::map<Use, TermId>;

  struct Dependencies {
    std::vector<std::uint32_t> facts;  // of a terminal's operands, or of a callee's uses
    std::set<Use> uses;
    std::size_t height = 0;
  };

  bool find_uses(std::uint32_t fact, std::size_t depth) {
    if (const auto known = known_.find(fact); known != known_.end()) {
      return depth + known->second.height <= deepest_derivation;
    }
    if (depth > deepest_derivation) return false;
    const Solver::Derivation step = solver_.derivation(fact);
    Dependencies found;
    if (step.node == nullptr) {
      found.facts.push_back(step.reason);
    } else if (step.node->kind == NodeKind::parameter) {
      found.uses.emplace(step.node->head, step.value);
    } else if (step.node->kind == NodeKind::terminal) {
      const context_free::Tuple term = solver_.term_of(step);
      for (std::uint32_t i = 0; i + 1 < term.size(); ++i) {
        found.facts.push_back(solver_.operand_fact(fact, i, term[i + 1]));
      }
    } else {
      if (!find_uses(step.reason, depth + 1)) return false;
      found.height = known_[step.reason].height + 1;
      for (const auto& [place, value] : known_[step.reason].uses) {
        found.facts.push_back(solver_.operand_fact(fact, place, value));
      }
    }
    for (const std::uint32_t below : found.facts) {
      if (!find_uses(below, depth + 1)) return false;
      found.uses.insert(known_[below].uses.begin(), known_[below].uses.end());
      found.height = std::max(found.height, known_[below].height + 1);
    }
    known_[fact] = std::move(found);
    return true;
  }

  TermId build(std::uint32_t fact, const Arguments& arguments) {
    const Dependencies& needs = known_[fact];
    std::pair<std::uint32_t, std::vector<TermId>> key{fact, {}};
    for (const Use& use : needs.uses) key.second.push_back(arguments.at(use));
    if (const auto built = built_.find(key); built != built_.end()) return built->second;
    if (steps_left_ == 0) return none<TermId>;
    --steps_left_;
    std::vector<TermId> parts;
    for (const std::uint32_t below : needs.facts) {
      if (parts.emplace_back(build(below, arguments)) == none<TermId>) return none<TermId>;
    }
    const Solver::Derivation step = solver_.derivation(fact);
    if (step.node == nullptr) return parts[0];
    if (step.node->kind == NodeKind::parameter) return key.second[0];
    if (step.node->kind == NodeKind::terminal) {
      return built_[key] =
                 trees_.tree(trees_.symbols.intern(*algebra_.symbols[step.node->head]), parts);
    }
    Arguments passed;
    for (const Use& use : known_[step.reason].uses) passed.emplace(use, parts[passed.size()]);
    const TermId tree = build(step.reason, passed);
    return built_[key] = tree;
  }

  const Solver& solver_;
  const SolverAlgebra& algebra_;
  Terms& trees_;
  std::uint64_t steps_left_;
  std::map<std::uint32_t, Dependencies> known_;
  std::map<std::pair<std::uint32_t, std::vector<TermId>>, TermId> built_;
};

}  // namespace

TermAlgebra trivial_algebra() {
  return {[](const Symbol&, std::span<const std::uint32_t>) { return 0U; },
          [](std::uint32_t) { return true; }};
}

llvm::Expected<TermId> find_tree(const TreeGrammar& grammar, const TermAlgebra& algebra,
                                 Terms& trees, std::uint64_t budget) {
  const BuiltProgram built = build_program(grammar);
  std::vector<const Symbol*> symbols;
  symbols.reserve(built.symbols.size());
  for (const SymbolId id : built.symbols) symbols.push_back(&grammar.terms.symbols[id]);
  SolverAlgebra adapter(algebra, std::move(symbols));
  const context_free::Program program(built.bytes);
  Solver solver;
  const Solver::Outcome outcome = solver.solve(program, adapter, budget);
  if (outcome == Solver::Outcome::none) return none<TermId>;
  if (outcome == Solver::Outcome::out_of_memory) return limit_error({}, "out of memory");
  if (outcome == Solver::Outcome::over_budget) {
    return limit_error({}, format("the search takes more than {0} steps; {1} raises the limit",
                                  budget, setting("budget")));
  }
  const TermId tree = TreeBuilder(solver, adapter, trees, budget).run();
  if (tree != none<TermId>) return tree;
  return limit_error({}, "there is such a tree, but it is too large to build");
}

}  // namespace hedge::compiler::terms
