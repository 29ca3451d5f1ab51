#include "compiler/context_free/build_program.h"

#include <algorithm>

#include "runtime/context_free/program.h"

namespace hedge::compiler::terms {
namespace {

namespace runtime = hedge::context_free;

// Inside-out, a rule gives a tree as soon as all the nonterminals in it do.
bool all_give_trees(const TreeGrammar& grammar) {
  struct Rule {
    HeadId head;
    std::size_t waits_for = 0;
  };
  std::vector<Rule> rules;
  IndexVector<HeadId, std::vector<std::size_t>> waiting(grammar.nonterminals.size());
  std::vector<HeadId> ready;
  for (const HeadId head : grammar.nonterminals.ids()) {
    for (const TermId side : grammar.right_sides[head]) {
      Rule& rule = rules.emplace_back(Rule{head});
      for (const TermId id : grammar.terms.subterms({&side, 1})) {
        if (grammar.terms[id].kind != TermKind::nonterminal) continue;
        waiting[grammar.terms[id].head()].push_back(rules.size() - 1);
        ++rule.waits_for;
      }
      if (rule.waits_for == 0) ready.push_back(head);
    }
  }
  IndexVector<HeadId, bool> gives(grammar.nonterminals.size());
  for (std::size_t i = 0; i < ready.size(); ++i) {
    const HeadId head = ready[i];
    if (gives[head]) continue;
    gives[head] = true;
    for (const std::size_t rule : waiting[head]) {
      if (--rules[rule].waits_for == 0) ready.push_back(rules[rule].head);
    }
  }
  return std::find(gives.begin(), gives.end(), false) == gives.end();
}

class ProgramLayout {
 public:
  explicit ProgramLayout(const TreeGrammar& grammar) : grammar_(grammar) {}

  BuiltProgram run() {
    add_symbols();
    for (const std::vector<TermId>& sides : grammar_.right_sides) add_nonterminal(sides);
    const bool is_inside_out = grammar_.evaluation == Evaluation::inside_out;
    const auto count = [](const auto& array) { return static_cast<std::uint32_t>(array.size()); };
    append(std::vector<runtime::ProgramHeader>{
        {is_inside_out, is_inside_out ? has_one_language(grammar_) : is_linear(grammar_),
         count(nonterminals_), count(nodes_), count(numbers_), count(symbols_), count(text_)}});
    append(nonterminals_);
    append(nodes_);
    append(numbers_);
    append(symbols_);
    append(text_);
    return std::move(result_);
  }

 private:
  template <class T>
  void append(const std::vector<T>& array) {
    if (array.empty()) return;
    result_.bytes.append(reinterpret_cast<const char*>(array.data()), array.size() * sizeof(T));
  }

  void add_symbols() {
    const auto& all = grammar_.terms.symbols;
    for (const SymbolId id : all.ids()) result_.symbols.push_back(id);
    std::ranges::sort(result_.symbols, [&](SymbolId a, SymbolId b) { return all[a] < all[b]; });
    symbol_numbers_.resize(all.size());
    for (const SymbolId id : result_.symbols) {
      symbol_numbers_[id] = static_cast<std::uint32_t>(symbols_.size());
      symbols_.push_back(
          {append_all(text_, all[id].uri), append_all(text_, all[id].local), all[id].rank});
    }
  }

  void add_nonterminal(const std::vector<TermId>& sides) {
    const std::vector<TermId> parts = grammar_.terms.subterms(sides);
    const auto number_of = [&](TermId id) {
      return static_cast<std::uint32_t>(std::ranges::lower_bound(parts, id) - parts.begin());
    };
    std::vector<runtime::Node> nodes;
    std::vector<std::vector<std::uint32_t>> uses(parts.size());
    for (const TermId id : parts) {
      const Term& term = grammar_.terms[id];
      std::vector<std::uint32_t> operands;
      for (const TermId argument : term.arguments) {
        uses[number_of(argument)].push_back(number_of(id));
        uses[number_of(argument)].push_back(static_cast<std::uint32_t>(operands.size()));
        operands.push_back(number_of(argument));
      }
      const bool is_symbol = term.kind == TermKind::symbol;
      nodes.push_back({is_symbol                          ? runtime::NodeKind::terminal
                       : term.kind == TermKind::parameter ? runtime::NodeKind::parameter
                                                          : runtime::NodeKind::call,
                       is_symbol ? symbol_numbers_[term.symbol()] : term.index,
                       append_all(numbers_, operands),
                       {},
                       0});
    }
    for (std::size_t i = 0; i < parts.size(); ++i) nodes[i].uses = append_all(numbers_, uses[i]);
    for (const TermId side : sides) nodes[number_of(side)].is_whole_side = 1;
    nonterminals_.push_back(append_all(nodes_, nodes));
  }

  const TreeGrammar& grammar_;
  BuiltProgram result_;
  IndexVector<SymbolId, std::uint32_t> symbol_numbers_;
  std::vector<Slice> nonterminals_;
  std::vector<runtime::Node> nodes_;
  std::vector<std::uint32_t> numbers_;
  std::vector<runtime::Symbol> symbols_;
  std::vector<char> text_;
};

}  // namespace

BuiltProgram build_program(const TreeGrammar& grammar) { return ProgramLayout(grammar).run(); }

bool is_linear(const TreeGrammar& grammar) {
  return std::ranges::all_of(grammar.right_sides, [&](const std::vector<TermId>& sides) {
    return std::ranges::all_of(sides,
                               [&](TermId side) { return grammar.terms.most_copies(side) < 2; });
  });
}

bool has_one_language(const TreeGrammar& grammar) {
  return grammar.is_regular() || (is_linear(grammar) && all_give_trees(grammar));
}

}  // namespace hedge::compiler::terms
