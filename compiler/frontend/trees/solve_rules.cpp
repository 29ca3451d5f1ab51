// Tests: test/trees/convert.test.
#include "compiler/frontend/trees/solve_rules.h"

#include <algorithm>
#include <set>
#include <vector>

#include "compiler/grammar/pattern_walks.h"

namespace hedge::compiler::trees {
namespace {

// The reverse of the order in which a depth-first walk leaves the definitions.
std::vector<DefinitionId> parents_first(const Grammar& grammar) {
  struct Visit {
    DefinitionId id;
    bool is_leaving;
  };
  std::vector<DefinitionId> order;
  std::vector<Visit> work;
  const auto add_children = [&](PatternId content) {
    for (const DefinitionId child : children_of(grammar.patterns, {&content, 1})) {
      work.push_back({child, false});
    }
  };
  IndexVector<DefinitionId, bool> is_seen(grammar.definitions.size());
  for (add_children(grammar.start); !work.empty();) {
    const Visit visit = work.back();
    work.pop_back();
    if (visit.is_leaving) order.push_back(visit.id);
    if (is_seen[visit.id]) continue;
    is_seen[visit.id] = true;
    work.push_back({visit.id, true});
    add_children(grammar.definitions[visit.id].content);
  }
  std::ranges::reverse(order);
  return order;
}

class RuleSolver {
 public:
  RuleSolver(const Grammar& grammar, const IndexVector<DefinitionId, std::string>& holes)
      : grammar_(grammar),
        holes_(holes),
        order_(parents_first(grammar)),
        positions_(grammar.definitions.size()) {
    for (std::size_t i = 0; i < order_.size(); ++i) positions_[order_[i]] = i;
  }

  llvm::Expected<std::string> solve(const std::string& start,
                                    const IndexVector<DefinitionId, std::string>& elements) {
    for (const DefinitionId id : order_) {
      HEDGE_TRY(Solution solution, substitute(elements[id], grammar_.definitions[id].content));
      if (solution.holes.erase(positions_[id]) != 0) {
        solution.text = compiler::format("({0})*{1} .{1} none", solution.text, holes_[id]);
      }
      if (solution.text != elements[id]) solution.text = "(" + solution.text + ")";
      solutions_.push_back(std::move(solution));
    }
    HEDGE_TRY(Solution whole, substitute(start, grammar_.start));
    return std::move(whole.text);
  }

 private:
  struct Solution {
    std::string text;
    std::set<std::size_t> holes = {};  // by their positions in the order
  };

  // Fills the holes of a pattern's text that have a solution. Those may bring later holes.
  llvm::Expected<Solution> substitute(const std::string& text, PatternId pattern) {
    Solution result{text};
    for (const DefinitionId child : children_of(grammar_.patterns, {&pattern, 1})) {
      result.holes.insert(positions_[child]);
    }
    while (!result.holes.empty() && *result.holes.begin() < solutions_.size()) {
      const std::size_t next = result.holes.extract(result.holes.begin()).value();
      const Solution& filling = solutions_[next];
      if ((size_ += filling.text.size()) > longest_expression) return expression_too_long();
      const char* gap = solutions_.size() == order_.size() ? "\n    ." : " .";
      result.text += gap + holes_[order_[next]] + " " + filling.text;
      result.holes.insert(filling.holes.begin(), filling.holes.end());
    }
    return result;
  }

  const Grammar& grammar_;
  const IndexVector<DefinitionId, std::string>& holes_;
  std::vector<DefinitionId> order_;
  IndexVector<DefinitionId, std::size_t> positions_;
  std::vector<Solution> solutions_;  // in the order
  std::size_t size_ = 0;
};

}  // namespace

llvm::Error expression_too_long() {
  return make_error({.location = {},
                     .message = compiler::format("the tree expression would be longer than {0} MB",
                                                 longest_expression / 1'000'000),
                     .is_limit = true});
}

llvm::Expected<std::string> solve_rules(const Grammar& grammar, const std::string& start,
                                        const IndexVector<DefinitionId, std::string>& elements,
                                        const IndexVector<DefinitionId, std::string>& holes) {
  return RuleSolver(grammar, holes).solve(start, elements);
}

}  // namespace hedge::compiler::trees
