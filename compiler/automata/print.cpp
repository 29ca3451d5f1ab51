// The printed form of each automaton, for people and for the tests that read it.
#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <map>

#include "compiler/automata/pipeline.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using tables::FormulaKind;

// Patterns share their parts, so written out in full one can be exponentially long.
constexpr std::size_t longest_pattern = 100'000;

template <class Range, class F>
std::string join(const Range& items, const char* separator, F text_of) {
  std::vector<std::string> parts;
  for (const auto& item : items) parts.push_back(text_of(item));
  return llvm::join(parts, separator);
}

std::string bounds(const Pattern& repeat) {
  if (repeat.max == unbounded && repeat.min <= 1) return repeat.min == 0 ? "*" : "+";
  return "{" + std::to_string(repeat.min) + "," +
         (repeat.max == unbounded ? "" : std::to_string(repeat.max)) + "}";
}

std::string guard_text(const RegisterCode& code, GuardId guard) {
  if (guard == always) return "";
  const auto test_text = [](const tables::RegisterTest& test) {
    const std::string text = test.low == test.high    ? format("r{0} = {1}", test.reg, test.low)
                             : test.high == unbounded ? format("r{0} >= {1}", test.reg, test.low)
                             : test.low == 0
                                 ? format("r{0} <= {1}", test.reg, test.high)
                                 : format("{1} <= r{0} <= {2}", test.reg, test.low, test.high);
    if (test.only_if_reg == no_index) return text;
    return format("({0} if r{1} = {2})", text, test.only_if_reg, test.only_if_value);
  };
  return " [" + join(code.guards[guard], ", ", test_text) + "]";
}

std::string action_text(const RegisterCode& code, ActionId action) {
  if (action == no_action) return "";
  return " / " + join(code.actions[action], " ", [](const tables::RegisterUpdate& update) {
           return update.kind == tables::UpdateKind::set
                      ? format("r{0} := {1}", update.reg, update.value)
                      : format("r{0}++", update.reg);
         });
}

std::string state_text(StateId state) {
  return state == gap ? "gap" : format("q{0}", index_of(state));
}

struct PrintedState {
  struct Move {
    std::string letter;
    std::string target;
    std::string action = {};
  };
  std::string name;
  std::string exits;
  std::vector<Move> moves = {};
};

std::string line(const PrintedState& state) {
  const std::string moves = join(state.moves, ", ", [](const PrintedState::Move& move) {
    return move.letter + " -> " + move.target + move.action;
  });
  return "  " + state.name + state.exits + (moves.empty() ? "" : ": " + moves) + "\n";
}

std::string dot_string(const std::string& text) {
  std::string out = "\"";
  for (const char c : text)
    out += c == '\n' ? "\\n" : c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
  return out + '"';
}

std::string dot_start(const std::string& label, const std::string& state) {
  return format("  {0} [shape=plain, label={1}]\n  {0} -> {2}\n", dot_string("element " + label),
                dot_string(label), state);
}

std::string dot_state(const PrintedState& state) {
  std::string out = "  " + state.name + (state.exits.empty() ? "" : " [shape=doublecircle]");
  if (!state.exits.empty() && state.exits != " final")
    out += " [xlabel=" + dot_string(state.exits.substr(1)) + "]";
  out += '\n';
  std::map<std::string, std::vector<std::string>> labels;
  for (const PrintedState::Move& move : state.moves)
    labels[move.target].push_back(move.letter + move.action);
  for (const auto& [target, lines] : labels) {
    out += format("  {0} -> {1} [label={2}]\n", state.name, target,
                  dot_string(llvm::join(lines, "\n")));
  }
  return out;
}

class Printer {
 public:
  explicit Printer(const Automata& automata)
      : grammar_(automata.grammar), hedge_(automata.hedge), nfa_(automata.stepwise) {
    std::map<std::string, unsigned> uses{{"start", 1}};
    type_labels_.resize(hedge_.types.size());
    type_labels_[hedge_.document] = "start";
    for (const DefinitionId id : grammar_.definitions.ids()) {
      std::string label = grammar_.definitions[id].label;
      if (const unsigned use = ++uses[label]; use > 1) label += format("#{0}", use);
      if (type_labels_[hedge_.type_of[id]].empty()) type_labels_[hedge_.type_of[id]] = label;
      labels_.add(std::move(label));
    }
    for (const std::vector<NamedType>& selector : hedge_.selectors) {
      for (const auto& [name, type] : selector) {
        if (type_labels_[type].empty()) type_labels_[type] = "type:" + grammar_.names.local(name);
      }
    }
  }

  std::string hedge() const {
    std::string out;
    const auto add_rules = [&](const std::string& names, TypeId type, const std::string& state) {
      for (const VariantId variant : hedge_.types[type].variants) {
        out += format("{0}{1}({2}) -> {3}\n", names, when(variant),
                      content(hedge_.variants[variant]), state);
      }
    };
    add_rules("#document", hedge_.document, "start");
    for (const DefinitionId id : grammar_.definitions.ids()) {
      add_rules(names_of(id), hedge_.type_of[id], labels_[id]);
    }
    return out;
  }

  std::string stepwise() const {
    std::string out;
    for (const NfaStateId id : nfa_.states.ids()) {
      const NfaState& state = nfa_.states[id];
      if (nfa_.entries[state.variant].start == id) {
        out += format("element {0}{1}\n", type_labels_[hedge_.variants[state.variant].type],
                      when(state.variant));
      }
      out += line(nfa_state(id));
    }
    return out;
  }

  // Each state comes under the first element that reaches it.
  std::string dfa(const StepwiseDfa& dfa) const {
    std::string out;
    IndexVector<StateId, bool> printed(dfa.states.size());
    for (const Open& open : dfa.opens) {
      for (const Start& start : open.starts) {
        out += "element " + variants_text(start.variants);
        out += printed[start.state] ? " = " + state_text(start.state) + "\n" : "\n";
        std::vector<StateId> queue{start.state};
        for (std::size_t i = 0; i < queue.size(); ++i) {
          const StateId id = queue[i];
          if (id == gap || printed[id]) continue;
          printed[id] = true;
          out += line(dfa_state(dfa, id, open.types.size() > 1, queue));
        }
      }
    }
    return out;
  }

  std::string stepwise_dot(const TypeSet& types) const {
    std::string out;
    for (const NfaStateId id : nfa_.states.ids()) {
      const VariantId variant = nfa_.states[id].variant;
      if (!sorted_contains(types, hedge_.variants[variant].type)) continue;
      const PrintedState state = nfa_state(id);
      if (nfa_.entries[variant].start == id) out += dot_start(variants_text({variant}), state.name);
      out += dot_state(state);
    }
    return out;
  }

  std::string dfa_dot(const StepwiseDfa& dfa, const TypeSet& types) const {
    std::string out;
    std::vector<StateId> queue;
    bool has_several_candidates = false;
    for (const Open& open : dfa.opens) {
      for (const Start& start : open.starts) {
        const auto is_wanted = [&](VariantId id) {
          return sorted_contains(types, hedge_.variants[id].type);
        };
        if (std::ranges::none_of(start.variants, is_wanted)) continue;
        out += dot_start(variants_text(start.variants), state_text(start.state));
        queue.push_back(start.state);
        has_several_candidates |= start.variants.size() > 1;
      }
    }
    IndexVector<StateId, bool> printed(dfa.states.size());
    for (std::size_t i = 0; i < queue.size(); ++i) {
      if (queue[i] == gap || printed[queue[i]]) continue;
      printed[queue[i]] = true;
      out += dot_state(dfa_state(dfa, queue[i], has_several_candidates, queue));
    }
    return out;
  }

 private:
  std::string variants_text(const std::vector<VariantId>& variants) const {
    return join(variants, " + ",
                [&](VariantId id) { return type_labels_[hedge_.variants[id].type] + when(id); });
  }

  PrintedState nfa_state(NfaStateId id) const {
    PrintedState state{format("s{0}", index_of(id)),
                       exits(nfa_.code, nfa_.states[id].exits, false)};
    for (const tables::Move& move : nfa_.states[id].moves) {
      state.moves.push_back({(move.child == text_letter ? "#text" : labels_[move.child]) +
                                 guard_text(nfa_.code, move.guard),
                             format("s{0}", index_of(move.target)),
                             action_text(nfa_.code, move.action)});
    }
    return state;
  }

  std::string names_of(DefinitionId id) const {
    return grammar_.name_classes[grammar_.definitions[id].names].describe(grammar_.names);
  }

  std::string content(const Variant& variant) const {
    std::string out;
    write(variant.content, hedge_.types[variant.type], false, out);
    return out;
  }

  void write(PatternId id, const ElementType& type, bool is_operand, std::string& out) const {
    const Pattern& pattern = hedge_.contents[id];
    if (pattern.operands.empty()) {
      out += leaf(pattern, type);
      return;
    }
    const bool is_repeat = pattern.kind == PatternKind::repeat;
    const bool is_optional = pattern.operands[0] == empty_pattern;
    const auto operands = std::span(pattern.operands).subspan(is_optional ? 1 : 0);
    const bool brackets = operands.size() > 1 && (is_operand || is_optional);
    const char* separator = pattern.kind == PatternKind::choice  ? " | "
                            : pattern.kind == PatternKind::group ? ", "
                                                                 : " & ";
    if (brackets) out += "(";
    for (const PatternId& operand : operands) {
      if (&operand != operands.data()) out += separator;
      if (out.size() > longest_pattern) {
        out += "...";
        break;
      }
      write(operand, type, true, out);
    }
    if (brackets) out += ")";
    out += is_optional ? "?" : is_repeat ? bounds(pattern) : "";
  }

  std::string leaf(const Pattern& pattern, const ElementType& type) const {
    switch (pattern.kind) {
      case PatternKind::empty: return "empty";
      case PatternKind::text: return "text";
      case PatternKind::some_text: return "some_text";
      case PatternKind::value: return "value(" + grammar_.values.describe(pattern.value) + ")";
      case PatternKind::element: return labels_[pattern.definition];
      case PatternKind::condition: return "if(" + formula(pattern.formula, type) + ")";
      default: return "notAllowed";
    }
  }

  std::string when(VariantId id) const {
    const Variant& variant = hedge_.variants[id];
    if (variant.when == formula_true) return "";
    return "[" + formula(variant.when, hedge_.types[variant.type]) + "]";
  }

  std::string formula(FormulaId id, const ElementType& type) const {
    const Formula& formula = hedge_.formulas[id];
    if (formula.kind == FormulaKind::bit_set || formula.kind == FormulaKind::bit_clear) {
      return bit(formula, type);
    }
    const bool is_all = formula.kind == FormulaKind::all_of;
    if (formula.operands.empty()) return is_all ? "true" : "false";
    return join(formula.operands, is_all ? " and " : " or ", [&](FormulaId operand) {
      const std::string text = this->formula(operand, type);
      return hedge_.formulas[operand].operands.empty() ? text : "(" + text + ")";
    });
  }

  std::string bit(const Formula& formula, const ElementType& type) const {
    for (const AttributeSlot& slot : type.slots) {
      const std::string name = "@" + grammar_.names.describe(slot.key);
      if (slot.present_bit == formula.bit) {
        return formula.kind == FormulaKind::bit_set ? name : "not " + name;
      }
      for (const AttributeTest& test : slot.tests) {
        if (test.failed_bit != formula.bit) continue;
        return name + " fits " + join(test.values, " | ", [&](ValueTypeId value) {
                 return grammar_.values.describe(value);
               });
      }
    }
    return "";
  }

  std::string exits(const RegisterCode& code, const std::vector<tables::Exit>& exits,
                    bool has_several_candidates) const {
    return join(exits, "", [&](const tables::Exit& exit) {
      return " final" + (has_several_candidates ? " as " + type_labels_[exit.type] : "") +
             (exit.value == none<ValueTypeId> ? ""
                                              : " with " + grammar_.values.describe(exit.value)) +
             guard_text(code, exit.guard);
    });
  }

  PrintedState dfa_state(const StepwiseDfa& dfa, StateId id, bool has_several_candidates,
                         std::vector<StateId>& targets) const {
    const State& state = dfa.states[id];
    std::vector<PrintedState::Move> moves;
    for (const auto& [name, edge] : state.edges) {
      const std::string letter = grammar_.names.describe(name);
      if (edge == none<EdgeId>) continue;
      for (const Case& next : dfa.edges[edge]) {
        const std::string guard = guard_text(dfa.code, next.guard);
        if (next.open == none<OpenId>) moves.push_back({letter + guard, "gap"});
        for (const Outcome& outcome : next.outcomes) {
          const std::string result =
              join(outcome.result, " + ", [&](TypeId type) { return type_labels_[type]; });
          const std::string type = dfa.opens[next.open].types.size() > 1 ? " as " + result : "";
          moves.push_back({format("{0}{1}{2}", letter, type, guard), state_text(outcome.target),
                           action_text(dfa.code, outcome.action)});
          targets.push_back(outcome.target);
        }
      }
    }
    if (state.on_text != none<StateId>) {
      moves.push_back({"#text", state_text(state.on_text)});
      targets.push_back(state.on_text);
    }
    return {state_text(id), exits(dfa.code, state.exits, has_several_candidates), std::move(moves)};
  }

  const Grammar& grammar_;
  const HedgeAutomaton& hedge_;
  const StepwiseNfa& nfa_;
  IndexVector<DefinitionId, std::string> labels_;
  IndexVector<TypeId, std::string> type_labels_;
};

}  // namespace

std::string print_stage(const Automata& automata, Stage stage) {
  const Printer printer(automata);
  switch (stage) {
    case Stage::hedge: return printer.hedge();
    case Stage::stepwise: return printer.stepwise();
    case Stage::deterministic: return printer.dfa(automata.deterministic);
    case Stage::minimal: return printer.dfa(automata.minimal);
  }
  return "";
}

std::string print_dot(const Automata& automata, Stage stage, const TypeSet& types) {
  const Printer printer(automata);
  const StepwiseDfa& dfa =
      stage == Stage::deterministic ? automata.deterministic : automata.minimal;
  return "digraph automaton {\n  rankdir=LR\n  node [shape=circle]\n" +
         (stage == Stage::stepwise ? printer.stepwise_dot(types) : printer.dfa_dot(dfa, types)) +
         "}\n";
}

}  // namespace hedge::compiler
