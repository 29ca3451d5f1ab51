// From tree expressions to a grammar, as in the proof of Kleene's theorem for trees.
//
// First each expression is instantiated once for each way that the holes around it are filled. That
// leaves a graph in which nonterminals, holes, substitutions and iterations are all just choices.
// Then a choice becomes the set of the other nodes that it reaches through choices, which removes
// epsilon rules, cycles of them too. Tests: test/trees/rtg.test.
#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

#include <set>

#include "compiler/frontend/trees/expressions.h"
#include "compiler/frontend/trees/pattern_rules.h"
#include "compiler/source/nesting.h"

namespace hedge::compiler::trees {
namespace {

enum class ScopeId : std::uint32_t {};
enum class InstanceId : std::uint32_t {};

using Holes = std::set<std::string>;
using HolesByRule = std::map<std::string, Holes>;

Holes open_holes(const Rules& rules, ExpressionId id, HolesByRule& known) {
  const Expression& expression = rules.expressions[id];
  if (expression.kind == ExpressionKind::nonterminal) return known[expression.name];
  Holes holes;
  for (const ExpressionId& operand : expression.operands) {
    holes.merge(open_holes(rules, operand, known));
    if (expression.kind == ExpressionKind::substitution && &operand == &expression.operands[0]) {
      holes.erase(expression.name);
    }
  }
  if (expression.kind == ExpressionKind::hole || expression.kind == ExpressionKind::iteration) {
    holes.insert(expression.name);
  }
  return holes;
}

HolesByRule open_holes(const Rules& rules) {
  HolesByRule known;
  for (bool grew = true; grew;) {
    grew = false;
    for (const auto& [name, alternatives] : rules.alternatives) {
      Holes& holes = known[name];
      const std::size_t before = holes.size();
      for (const ExpressionId id : alternatives) holes.merge(open_holes(rules, id, known));
      grew |= holes.size() > before;
    }
  }
  return known;
}

class Lowering {
 public:
  Lowering(const Rules& rules, const Sources& sources, Grammar& grammar)
      : rules_(rules),
        sources_(sources),
        grammar_(grammar),
        pattern_rules_(grammar),
        holes_(open_holes(rules)) {}

  llvm::Error run() {
    const InstanceId start = instance(rules_.start);
    for (const SelectorRule& rule : rules_.selectors) instance(rule.content);
    // Rules that the start does not reach are kept, so that they are checked and can be reported.
    for (const auto& [name, alternatives] : rules_.alternatives) {
      if (!holes_[name].empty()) continue;
      for (const ExpressionId id : alternatives) instance(id);
    }
    for (std::size_t i = 0; i < instances_.size(); ++i) {
      HEDGE_CHECK(expand(static_cast<InstanceId>(i)));
    }
    HEDGE_TRY(grammar_.start, pattern(start, 0));
    HEDGE_CHECK(pattern_rules_.check_start(grammar_.start, expression_of(start).location));
    for (const auto& [definition, id] : contents_) {
      HEDGE_TRY(grammar_.definitions[definition].content, content(id));
    }
    for (const SelectorRule& rule : rules_.selectors) {
      HEDGE_TRY(const PatternId lowered, content(instance(rule.content)));
      grammar_.selectors[rule.selector].emplace_back(rule.named).content = lowered;
    }
    return llvm::Error::success();
  }

 private:
  // A substitution or an iteration whose first operand is being read, within the scope `outer`.
  struct Scope {
    ExpressionId binder;
    ScopeId outer;
  };

  struct Instance {
    ExpressionId expression;
    ScopeId scope;
    std::vector<InstanceId> operands = {};
    PatternId pattern = none<PatternId>;
    std::uint32_t height = 0;
    bool is_open = false;
  };

  const Expression& expression_of(InstanceId id) const {
    return rules_.expressions[instances_[id].expression];
  }

  InstanceId instance(ExpressionId expression, ScopeId scope = none<ScopeId>) {
    const auto [entry, is_new] = ids_.try_emplace({index_of(expression), index_of(scope)});
    if (is_new) entry->second = instances_.add({expression, scope});
    return entry->second;
  }

  llvm::Error expand(InstanceId id) {
    const Expression& expression = expression_of(id);
    if (instances_.size() > rules_.expressions.size()) {
      const std::size_t copies = instances_.size() - rules_.expressions.size();
      HEDGE_CHECK(check_copies(sources_, copies, expression.location));
    }
    HEDGE_TRY(std::vector<InstanceId> operands,
              operands_of(instances_[id].expression, instances_[id].scope));
    if (expression.kind == ExpressionKind::element) {
      const DefinitionId definition = grammar_.definitions.add(expression.definition);
      contents_.emplace_back(definition, operands[0]);
      instances_[id].pattern = grammar_.patterns.element(definition);
    } else if (expression.kind == ExpressionKind::pattern) {
      instances_[id].pattern = expression.pattern;
    }
    instances_[id].operands = std::move(operands);
    return llvm::Error::success();
  }

  llvm::Expected<std::vector<InstanceId>> operands_of(ExpressionId id, ScopeId scope) {
    const Expression& expression = rules_.expressions[id];
    const ExpressionKind kind = expression.kind;
    std::vector<InstanceId> result;
    if (kind == ExpressionKind::hole || kind == ExpressionKind::iteration) {
      HEDGE_TRY(const InstanceId filling, fill(expression, scope));
      result.push_back(filling);
    }
    if (kind == ExpressionKind::substitution || kind == ExpressionKind::iteration) {
      HEDGE_TRY(const ScopeId inner, enter(id, scope));
      result.push_back(instance(expression.operands[0], inner));
    } else if (kind == ExpressionKind::nonterminal) {
      for (const ExpressionId alternative : rules_.alternatives.at(expression.name)) {
        result.push_back(
            instance(alternative, holes_[expression.name].empty() ? none<ScopeId> : scope));
      }
    } else {
      for (const ExpressionId operand : expression.operands) {
        result.push_back(instance(operand, scope));
      }
    }
    return result;
  }

  llvm::Expected<InstanceId> fill(const Expression& hole, ScopeId scope) {
    for (; scope != none<ScopeId>; scope = scopes_[scope].outer) {
      const auto [id, outer] = scopes_[scope];
      const Expression& binder = rules_.expressions[id];
      if (binder.name != hole.name) continue;
      return instance(binder.kind == ExpressionKind::iteration ? id : binder.operands[1], outer);
    }
    return error_at(hole.location, "hole '{0}' is never filled; 'E .{0} F' fills it with F",
                    hole.name);
  }

  llvm::Expected<ScopeId> enter(ExpressionId binder, ScopeId outer) {
    const Location location = rules_.expressions[binder].location;
    std::size_t depth = 0;
    for (ScopeId scope = outer; scope != none<ScopeId>; scope = scopes_[scope].outer, ++depth) {
      if (scopes_[scope].binder != binder) continue;
      return error_at(location,
                      "a rule fills holes in its own trees here, so the language need not be "
                      "regular");
    }
    HEDGE_CHECK(check_nesting(sources_, depth, location));
    return scopes_.add({binder, outer});
  }

  bool is_choice(InstanceId id) const {
    using enum ExpressionKind;
    const ExpressionKind kind = expression_of(id).kind;
    return kind == choice || kind == nonterminal || kind == hole || kind == substitution ||
           kind == iteration;
  }

  std::vector<InstanceId> alternatives_of(InstanceId root) const {
    std::vector<InstanceId> result;
    llvm::DenseSet<std::uint32_t> seen;
    for (std::vector<InstanceId> pending = {root}; !pending.empty();) {
      const InstanceId id = pending.back();
      pending.pop_back();
      if (!seen.insert(index_of(id)).second) continue;
      const Instance& found = instances_[id];
      if (is_choice(id) && found.pattern == none<PatternId>) {
        pending.insert(pending.end(), found.operands.rbegin(), found.operands.rend());
      } else {
        result.push_back(id);
      }
    }
    return result;
  }

  llvm::Expected<PatternId> pattern(InstanceId id, std::size_t depth) {
    Instance& self = instances_[id];
    const Expression& expression = expression_of(id);
    HEDGE_CHECK(pattern_rules_.check_new(expression.location));
    if (self.pattern != none<PatternId>) return self.pattern;
    HEDGE_CHECK(check_nesting(sources_, depth, expression.location));
    if (self.is_open) {
      return error_at(expression.location,
                      "this sequence contains itself with no element in between; repeat with '*' "
                      "or '+' instead");
    }
    self.is_open = !is_choice(id);
    // A lone alternative adds no level to the grammar, however many names lead to it.
    const std::vector<InstanceId> parts = is_choice(id) ? alternatives_of(id) : self.operands;
    const std::uint32_t step = is_choice(id) && parts.size() == 1 ? 0 : 1;
    std::vector<PatternId> operands;
    for (const InstanceId part : parts) {
      HEDGE_TRY(const PatternId operand, pattern(part, depth + step));
      operands.push_back(operand);
      self.height = std::max(self.height, instances_[part].height + step);
    }
    HEDGE_CHECK(check_nesting(sources_, self.height, expression.location));
    self.pattern = build(expression, std::move(operands));
    HEDGE_CHECK(pattern_rules_.check_new(expression.location));
    return self.pattern;
  }

  PatternId build(const Expression& expression, std::vector<PatternId> operands) {
    Patterns& patterns = grammar_.patterns;
    switch (expression.kind) {
      case ExpressionKind::group: return patterns.group(std::move(operands));
      case ExpressionKind::interleave: return patterns.interleave(std::move(operands));
      case ExpressionKind::repeat:
        return patterns.repeat(operands[0], expression.min, expression.max);
      default: return patterns.choice(std::move(operands));
    }
  }

  llvm::Expected<PatternId> content(InstanceId id) {
    HEDGE_TRY(const PatternId result, pattern(id, 0));
    HEDGE_CHECK(pattern_rules_.check_content(result, expression_of(id).location));
    return result;
  }

  const Rules& rules_;
  const Sources& sources_;
  Grammar& grammar_;
  PatternRules pattern_rules_;
  HolesByRule holes_;
  IndexVector<ScopeId, Scope> scopes_;
  IndexVector<InstanceId, Instance> instances_;
  llvm::DenseMap<std::pair<std::uint32_t, std::uint32_t>, InstanceId> ids_;
  std::vector<std::pair<DefinitionId, InstanceId>> contents_;
};

}  // namespace

llvm::Error lower(const Rules& rules, const Sources& sources, Grammar& grammar) {
  return Lowering(rules, sources, grammar).run();
}

}  // namespace hedge::compiler::trees
