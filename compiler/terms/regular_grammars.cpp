#include "compiler/terms/regular_grammars.h"

#include <algorithm>
#include <map>
#include <set>

#include "compiler/grammar/pattern_walks.h"
#include "compiler/terms/term_automaton.h"

namespace hedge::compiler::terms {
namespace {

constexpr std::size_t most_tree_rules = 1'000'000;

DefinitionId define_symbol(Grammar& grammar, const Symbol& symbol) {
  return grammar.definitions.add(
      {symbol.local, grammar.name_class(grammar.names.intern(symbol.uri, symbol.local))});
}

Grammar all_terms_over(const Terms& terms) {
  Grammar grammar;
  std::vector<PatternId> elements;
  for (const SymbolId id : terms.symbols.ids()) {
    elements.push_back(grammar.patterns.element(define_symbol(grammar, terms.symbols[id])));
  }
  grammar.start = grammar.patterns.choice(std::move(elements));
  for (const SymbolId id : terms.symbols.ids()) {
    const std::uint32_t rank = terms.symbols[id].rank;
    grammar.definitions[DefinitionId{index_of(id)}].content =
        grammar.patterns.repeat(grammar.start, rank, rank);
  }
  return grammar;
}

// Each subterm that starts with a symbol becomes a definition.
class RegularLowering {
 public:
  explicit RegularLowering(const TreeGrammar& source) : source_(source) {}

  Grammar run() {
    grammar_.start = choice_for(start_nonterminal);
    for (std::size_t i = 0; i < pending_.size(); ++i) {
      std::vector<PatternId> children;
      for (const TermId child : source_.terms[pending_[i]].arguments) {
        const Term& term = source_.terms[child];
        children.push_back(term.kind == TermKind::symbol ? element(child)
                                                         : choice_for(term.head()));
      }
      grammar_.definitions[static_cast<DefinitionId>(i)].content =
          grammar_.patterns.group(std::move(children));
    }
    return std::move(grammar_);
  }

 private:
  PatternId element(TermId id) {
    const auto [entry, is_new] = definitions_.try_emplace(id);
    if (is_new) {
      entry->second = define_symbol(grammar_, source_.terms.symbols[source_.terms[id].symbol()]);
      pending_.push_back(id);
    }
    return grammar_.patterns.element(entry->second);
  }

  PatternId choice_for(HeadId head) {
    if (const auto known = choices_.find(head); known != choices_.end()) return known->second;
    std::vector<PatternId> elements;
    std::set<HeadId> seen{head};
    for (std::vector<HeadId> work{head}; !work.empty();) {
      const HeadId next = work.back();
      work.pop_back();
      for (const TermId side : source_.right_sides[next]) {
        const Term& term = source_.terms[side];
        if (term.kind == TermKind::symbol) {
          elements.push_back(element(side));
        } else if (seen.insert(term.head()).second) {
          work.push_back(term.head());
        }
      }
    }
    return choices_[head] = grammar_.patterns.choice(std::move(elements));
  }

  const TreeGrammar& source_;
  Grammar grammar_;
  std::vector<TermId> pending_;  // by definition
  std::map<TermId, DefinitionId> definitions_;
  std::map<HeadId, PatternId> choices_;
};

llvm::Error check_only_elements(const Grammar& grammar, const Definition& definition) {
  const char* extra = nullptr;
  for (const PatternId leaf : leaves_of(grammar.patterns, {&definition.content, 1})) {
    const PatternKind kind = grammar.patterns[leaf].kind;
    if (kind == PatternKind::attribute) extra = "attributes";
    if (kind == PatternKind::value || leaf == text_pattern || leaf == some_text_pattern) {
      extra = "text";
    }
  }
  if (!definition.constraints.empty()) extra = "keys";
  if (!grammar.name_classes[definition.names].is_finite(grammar.names)) extra = "a wildcard name";
  if (extra == nullptr) return llvm::Error::success();
  return error_at(definition.location, "'{0}' has {1}, which a grammar of terms cannot say",
                  definition.label, extra);
}

// A child is written as the choice that the content has in its place, so that a grammar which came
// from rules goes back to as many rules.
class TreeGrammarBuilder {
 public:
  TreeGrammarBuilder(const Grammar& grammar, Keep keep)
      : grammar_(grammar), automaton_(grammar), keep_(keep) {}

  llvm::Expected<TreeGrammar> run() {
    nonterminal_for(automaton_.roots());
    for (std::size_t i = 0; i < pending_.size(); ++i) {
      const auto [head, choice, rest] = pending_[i];
      if (choice == nullptr) add_chain(head, rest);
      for (const DefinitionId id : choice != nullptr ? *choice : std::vector<DefinitionId>()) {
        HEDGE_CHECK(add_sides(head, id));
      }
      if (size_ + pending_.size() > most_tree_rules) return too_large();
    }
    return std::move(result_);
  }

 private:
  struct Pending {
    HeadId head;
    const std::vector<DefinitionId>* choice;  // or else the children that are left of a content
    PatternId rest = none<PatternId>;
  };

  static llvm::Error too_large() {
    return limit_error({}, format("the grammar would have more than {0} rules", most_tree_rules));
  }

  TermId nonterminal_for(const std::vector<DefinitionId>& choice) {
    const auto [entry, is_new] = choices_.try_emplace(choice);
    if (is_new) {
      std::string name = choice.size() == 1 ? grammar_.definitions[choice[0]].label : "Tree";
      if (name[0] >= 'a' && name[0] <= 'z') name[0] += 'A' - 'a';
      entry->second = result_.add({std::move(name)});
      pending_.push_back({entry->second, &entry->first});
    }
    return result_.terms.nonterminal(entry->second);
  }

  // A leaf stands for itself.
  TermId child_for(const std::vector<DefinitionId>& choice) {
    const Definition& first = grammar_.definitions[choice[0]];
    const std::vector<NameId>& names = grammar_.name_classes[first.names].flips;
    const bool is_leaf = choice.size() == 1 && first.content == empty_pattern &&
                         first.constraints.empty() && names.size() == 1 &&
                         !grammar_.names.is_wildcard(names[0]);
    return is_leaf ? tree(names[0], {}) : nonterminal_for(choice);
  }

  TermId tree(NameId name, std::vector<TermId> children) {
    return result_.terms.tree(grammar_.names.local(name),
                              grammar_.names.uri(grammar_.names.space(name)), std::move(children));
  }

  TermId chain_for(PatternId rest) {
    const auto [entry, is_new] = chains_.try_emplace(rest);
    if (is_new) pending_.push_back({entry->second = result_.add({"Children"}), nullptr, rest});
    return result_.terms.nonterminal(entry->second);
  }

  // The first children of a content, grouped by what is left after them.
  std::map<PatternId, std::vector<DefinitionId>> moves(PatternId content) {
    std::map<PatternId, std::vector<DefinitionId>> found;
    for (const DefinitionId id : automaton_.derivatives.first(content)) {
      found[automaton_.derivatives.after(content, automaton_.patterns.element(id))].push_back(id);
    }
    return found;
  }

  void add_chain(HeadId head, PatternId content) {
    for (const auto& [rest, choice] : moves(content)) {
      const TermId child = child_for(choice);
      if (automaton_.patterns.is_nullable(rest)) add_side(head, child);
      if (rest != empty_pattern)
        add_side(head, result_.terms.tree("list", "", {child, chain_for(rest)}));
    }
  }

  void add_side(HeadId head, TermId side) {
    result_.right_sides[head].push_back(side);
    size_ += 1 + result_.terms[side].arguments.size() / 8;
  }

  bool is_finite(PatternId id) {
    if (const auto known = is_finite_.find(id); known != is_finite_.end()) return known->second;
    const Pattern& pattern = automaton_.patterns[id];
    const bool answer =
        pattern.max != unbounded &&
        std::ranges::all_of(pattern.operands, [&](PatternId p) { return is_finite(p); });
    return is_finite_[id] = answer;
  }

  llvm::Error add_sides(HeadId head, DefinitionId id) {
    const Definition& definition = grammar_.definitions[id];
    HEDGE_CHECK(check_only_elements(grammar_, definition));
    const PatternId content = automaton_.content(id);
    if (keep_ == Keep::trees && !is_finite(content)) {
      return error_at(definition.location,
                      "'{0}' may have any number of children, and a symbol of a term has a rank",
                      definition.label);
    }
    for (const NameId name : grammar_.name_classes[definition.names].flips) {
      const auto add = [&](std::vector<TermId> children) {
        add_side(head, tree(name, std::move(children)));
      };
      if (keep_ == Keep::yields && (!is_finite(content) || has_choices(content))) {
        if (automaton_.patterns.is_nullable(content)) add({});
        add({chain_for(content)});
        continue;
      }
      for (std::vector<std::pair<PatternId, std::vector<TermId>>> work{{content, {}}};
           !work.empty();) {
        const auto [rest, children] = std::move(work.back());
        work.pop_back();
        if (automaton_.patterns.is_nullable(rest)) add(children);
        for (const auto& [next, choice] : moves(rest)) {
          work.emplace_back(next, children).second.push_back(child_for(choice));
        }
        if ((size_ += children.size() / 64) > most_tree_rules) return too_large();
      }
    }
    return llvm::Error::success();
  }

  // Whether its lists of children could be many more than its parts.
  bool has_choices(PatternId id) const {
    const Pattern& pattern = automaton_.patterns[id];
    if (pattern.kind == PatternKind::interleave || pattern.kind == PatternKind::repeat) return true;
    return pattern.kind == PatternKind::group &&
           std::ranges::any_of(pattern.operands, [&](PatternId part) {
             return automaton_.patterns.is_nullable(part);
           });
  }

  const Grammar& grammar_;
  TermAutomaton automaton_;
  Keep keep_;
  TreeGrammar result_;
  std::vector<Pending> pending_;
  std::map<std::vector<DefinitionId>, HeadId> choices_;
  std::map<PatternId, HeadId> chains_;
  std::map<PatternId, bool> is_finite_;
  std::size_t size_ = 0;
};

}  // namespace

Grammar regular_cover(const TreeGrammar& grammar) {
  return grammar.is_regular() ? RegularLowering(grammar).run() : all_terms_over(grammar.terms);
}

llvm::Expected<TreeGrammar> to_tree_grammar(const Grammar& grammar, Keep keep) {
  if (depends_on_prefixes(grammar, Terms())) {
    return error_at({}, "the DTD has prefixes, which a grammar of terms cannot say");
  }
  const Grammar reduced = reduce(grammar);
  return TreeGrammarBuilder(reduced, keep).run();
}

}  // namespace hedge::compiler::terms
