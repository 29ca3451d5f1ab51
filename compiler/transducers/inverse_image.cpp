// All that matters of an output is its state in the new schema's deterministic automaton. So all
// that matters of an input is its *behaviour*: for each *question*, which is a state of the
// transducer with such states for its parameters, the states of the outputs. There are finitely
// many behaviours, and they are the states of the automaton of the inverse image.
//
// For each definition of the old schema the search keeps a term for each behaviour, and builds
// larger terms from these. Two things keep that small. A definition has only the questions that its
// parents have asked, and the search starts again when there are more. And more outputs are never
// worse for a witness, so a term is dropped if another has all its answers (an antichain).
#include "compiler/transducers/inverse_image.h"

#include <algorithm>
#include <map>
#include <set>

#include "compiler/analysis/documents/text_solver.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/support/setting.h"
#include "compiler/support/sorted.h"
#include "compiler/terms/term_automaton.h"

namespace hedge::compiler::terms {
namespace {

using State = TermAutomaton::State;
using States = std::vector<State>;  // sorted

enum class QuestionId : std::uint32_t {};

struct Question {
  HeadId state;
  std::vector<States> arguments = {};
  auto operator<=>(const Question&) const = default;
};

class Behaviours {
 public:
  using Asked = std::set<std::pair<std::uint32_t, QuestionId>>;  // of the children, by their places

  struct Answer {
    States outputs;
    Asked asked;
  };

  Behaviours(const Transducer& transducer, TermAutomaton& target, const Terms& trees)
      : transducer_(transducer), target_(target), trees_(trees) {
    for (const TransducerRule& rule : transducer.rules)
      rules_[{rule.state, rule.symbol}].push_back(&rule);
  }

  const Answer& ask(TermId tree, QuestionId id) {
    if (const auto known = answers_.find({tree, id}); known != answers_.end()) return known->second;
    steps += 400;
    const Question& question = questions[id];
    const SymbolId symbol = transducer_.terms.symbols.find(trees_.symbols[trees_[tree].symbol()]);
    Answer answer;
    for (const TransducerRule* rule : rules_[{question.state, symbol}]) {
      Scope scope{trees_[tree].arguments, question.arguments, answer.asked};
      append_all(answer.outputs, transducer_.is_bottom_up ? bottom_up(*rule, scope)
                                                          : evaluate(rule->right_side, scope));
    }
    sort_unique(answer.outputs);
    return answers_[{tree, id}] = std::move(answer);
  }

  Interner<QuestionId, Question> questions;
  std::uint64_t steps = 0;
  std::uint64_t budget = 0;  // past it, answers are incomplete

 private:
  struct Scope {
    const std::vector<TermId>& children;
    const std::vector<States>& arguments;
    Asked& asked;
  };

  States ask_child(const Scope& scope, std::uint32_t place, Question question) {
    const QuestionId id = questions.intern(std::move(question));
    scope.asked.emplace(place, id);
    return ask(scope.children[place], id).outputs;
  }

  // Joins what `outputs` gives for each choice of one state from each set.
  States for_each_choice(const std::vector<States>& sets,
                         llvm::function_ref<States(const States&)> outputs) {
    std::vector<const States*> lists;
    lists.reserve(sets.size());
    for (const States& set : sets) lists.push_back(&set);
    std::set<State> all;
    for_each_combination(lists, [&](const States& chosen) {
      for (const State state : outputs(chosen)) all.insert(state);
      return (steps += 40) <= budget;
    });
    return {all.begin(), all.end()};
  }

  static std::vector<States> one_each(const States& chosen) {
    std::vector<States> sets;
    for (const State state : chosen) sets.push_back({state});
    return sets;
  }

  States bottom_up(const TransducerRule& rule, const Scope& scope) {
    std::vector<States> below;
    for (std::uint32_t i = 0; i < rule.below.size(); ++i)
      below.push_back(ask_child(scope, i, {rule.below[i]}));
    return for_each_choice(below, [&](const States& chosen) {
      return evaluate(rule.right_side, {scope.children, one_each(chosen), scope.asked});
    });
  }

  States evaluate(TermId id, const Scope& scope) {
    const Term& term = transducer_.terms[id];
    if (term.kind == TermKind::parameter) return scope.arguments[term.index];
    std::vector<States> operands;
    for (const TermId argument : term.arguments) operands.push_back(evaluate(argument, scope));
    if (term.kind == TermKind::state && transducer_.evaluation == Evaluation::outside_in) {
      return ask_child(scope, term.input, {term.head(), std::move(operands)});
    }
    return for_each_choice(operands, [&](const States& chosen) -> States {
      if (term.kind == TermKind::state)
        return ask_child(scope, term.input, {term.head(), one_each(chosen)});
      const auto [move, is_new] = moves_.try_emplace({term.symbol(), chosen});
      if (is_new) move->second = target_.step(transducer_.terms.symbols[term.symbol()], chosen);
      return {move->second};
    });
  }

  const Transducer& transducer_;
  TermAutomaton& target_;
  const Terms& trees_;
  std::map<std::pair<HeadId, SymbolId>, std::vector<const TransducerRule*>> rules_;
  std::map<std::pair<TermId, QuestionId>, Answer> answers_;
  std::map<std::pair<SymbolId, States>, State> moves_;
};

// Some term for each definition that has one. It may have symbols that the transducer does not
// know.
class SeedTerms {
 public:
  SeedTerms(TermAutomaton& source, Terms& trees)
      : by_definition(source.grammar().definitions.size(), none<TermId>), source_(source) {
    const Grammar& grammar = source.grammar();
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      for (const DefinitionId id : by_definition.ids()) {
        if (by_definition[id] != none<TermId>) continue;
        std::vector<TermId> children;
        const NameId name = some_name(grammar, id);
        if (name == none<NameId> || !add_children(source.content(id), children)) continue;
        const bool is_open = grammar.names.is_wildcard(name);
        by_definition[id] =
            trees.tree(is_open ? "any" : grammar.names.local(name),
                       name == foreign_name ? "urn:example:other"
                                            : grammar.names.uri(grammar.names.space(name)),
                       std::move(children));
        has_grown = true;
      }
    }
  }

  IndexVector<DefinitionId, TermId> by_definition;

 private:
  static NameId some_name(const Grammar& grammar, DefinitionId id) {
    const NameClassId names = grammar.definitions[id].names;
    for (const NameId name : grammar.name_classes[names].flips) {
      if (has_name(grammar, names, name)) return name;
    }
    return none<NameId>;
  }

  // A witness that is cut short here is not confirmed later.
  bool add_children(PatternId id, std::vector<TermId>& children) {
    constexpr std::size_t most_children = 100'000;
    const Pattern& pattern = source_.patterns[id];
    if (source_.patterns.is_nullable(id) || children.size() > most_children) return true;
    if (pattern.kind == PatternKind::element) {
      return children.emplace_back(by_definition[pattern.definition]) != none<TermId>;
    }
    const std::size_t before = children.size();
    if (pattern.kind == PatternKind::choice || pattern.operands.empty()) {
      return std::ranges::any_of(pattern.operands, [&](PatternId operand) {
        children.resize(before);
        return add_children(operand, children);
      });
    }
    for (std::uint64_t round = 0; round < std::clamp<std::uint64_t>(pattern.min, 1, most_children);
         ++round) {
      for (const PatternId operand : pattern.operands) {
        if (!add_children(operand, children)) return false;
      }
    }
    return true;
  }

  TermAutomaton& source_;
};

class InputSearch {
 public:
  InputSearch(const Transducer& transducer, TermAutomaton& source, TermAutomaton& target,
              Terms& trees, std::uint64_t budget)
      : transducer_(transducer),
        source_(source),
        target_(target),
        trees_(trees),
        behaviours_(transducer, target, trees),
        seeds_(source, trees),
        questions_(seeds_.by_definition.size()),
        kept_(seeds_.by_definition.size()) {
    behaviours_.budget = budget;
    for (const TransducerRule& rule : transducer.rules) symbols_.push_back(rule.symbol);
    sort_unique(symbols_);
    for (const HeadId root : transducer.roots)
      root_questions_.insert(behaviours_.questions.intern({root}));
    for (const DefinitionId root : source.roots()) questions_[root] = root_questions_;
  }

  llvm::Expected<TermId> run() {
    while (has_new_questions_ && is_running()) {
      has_new_questions_ = false;
      for (const DefinitionId id : kept_.ids()) {
        kept_[id].clear();
        if (seeds_.by_definition[id] != none<TermId>) offer(id, seeds_.by_definition[id]);
      }
      for (has_grown_ = true; has_grown_ && is_running();) grow();
    }
    if (witness_ != none<TermId> || is_running()) return witness_;
    return limit_error({}, format("the search takes more than {0} steps; {1} raises the limit",
                                  behaviours_.budget, setting("budget")));
  }

 private:
  bool is_running() const {
    return witness_ == none<TermId> && behaviours_.steps <= behaviours_.budget;
  }

  // Builds each term whose children have been kept so far.
  void grow() {
    has_grown_ = false;
    const auto earlier = kept_;
    for (const DefinitionId id : kept_.ids()) {
      if (questions_[id].empty()) continue;
      for (const SymbolId symbol : symbols_) {
        const Symbol& read = transducer_.terms.symbols[symbol];
        std::vector<DefinitionId> word;
        if (source_.has_name(id, read)) extend(id, read, source_.content(id), word, earlier);
      }
    }
  }

  void extend(DefinitionId parent, const Symbol& symbol, PatternId rest,
              std::vector<DefinitionId>& word,
              const IndexVector<DefinitionId, std::vector<TermId>>& terms) {
    behaviours_.steps += 40;
    if (word.size() < symbol.rank) {
      for (const DefinitionId child : source_.derivatives.first(rest)) {
        if (terms[child].empty() || !is_running()) continue;
        word.push_back(child);
        extend(parent, symbol, source_.derivatives.after(rest, source_.patterns.element(child)),
               word, terms);
        word.pop_back();
      }
      return;
    }
    if (!source_.patterns.is_nullable(rest)) return;
    std::vector<const std::vector<TermId>*> lists;
    lists.reserve(word.size());
    for (const DefinitionId child : word) lists.push_back(&terms[child]);
    for_each_combination(lists, [&](const std::vector<TermId>& children) {
      const TermId tree = trees_.tree(trees_.symbols.intern(symbol), children);
      for (const QuestionId question : questions_[parent]) {
        for (const auto& [place, asked] : behaviours_.ask(tree, question).asked) {
          const bool is_new = questions_[word[place]].insert(asked).second;
          has_new_questions_ |= is_new;
          has_grown_ |= is_new;
        }
      }
      offer(parent, tree);
      return is_running();
    });
  }

  bool covers(DefinitionId id, TermId wide, TermId narrow) {
    return std::ranges::all_of(questions_[id], [&](QuestionId question) {
      behaviours_.steps += 10;
      return sorted_includes(behaviours_.ask(wide, question).outputs,
                             behaviours_.ask(narrow, question).outputs);
    });
  }

  void offer(DefinitionId id, TermId tree) {
    std::vector<TermId>& kept = kept_[id];
    if (std::ranges::any_of(kept, [&](TermId other) { return covers(id, other, tree); })) return;
    std::erase_if(kept, [&](TermId other) { return covers(id, tree, other); });
    kept.push_back(tree);
    has_grown_ = true;
    if (!sorted_contains(source_.roots(), id) || witness_ != none<TermId>) return;
    for (const QuestionId question : root_questions_) {
      for (const State output : behaviours_.ask(tree, question).outputs) {
        if (!target_.is_final(output)) witness_ = tree;
      }
    }
  }

  const Transducer& transducer_;
  TermAutomaton& source_;
  TermAutomaton& target_;
  Terms& trees_;
  Behaviours behaviours_;
  SeedTerms seeds_;
  std::vector<SymbolId> symbols_;  // those that the transducer reads
  std::set<QuestionId> root_questions_;
  IndexVector<DefinitionId, std::set<QuestionId>> questions_;
  IndexVector<DefinitionId, std::vector<TermId>> kept_;
  bool has_new_questions_ = true;
  bool has_grown_ = false;
  TermId witness_ = none<TermId>;
};

}  // namespace

llvm::Expected<TermId> find_failing_input(const Transducer& transducer, const Grammar& from,
                                          const Grammar& to, Terms& trees, std::uint64_t budget) {
  if (depends_on_prefixes(from, transducer.terms) || depends_on_prefixes(to, transducer.terms)) {
    return limit_error({},
                       "a DTD depends on how namespaces are written, which a term does not say");
  }
  // A leaf that holds white space is read as a term too.
  ValueTypes values = from.values;
  TextSolver texts(values);
  TermAutomaton source(from, [&](ValueTypeId type) {
    return texts.find({type, values.blank_text()}, {}).cost != impossible;
  });
  TermAutomaton target(to);
  return InputSearch(transducer, source, target, trees, budget).run();
}

}  // namespace hedge::compiler::terms
