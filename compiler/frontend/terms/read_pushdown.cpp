// The .pdta format. Beside the plain rules it has those that read a deeper piece of the input, and
// those that apply to any store (Guessarian's Propositions 2 and 3).
#include "compiler/frontend/terms/term_formats.h"
#include "compiler/frontend/terms/term_parser.h"

namespace hedge::compiler::terms {
namespace {

class PushdownReader {
 public:
  llvm::Expected<PushdownAutomaton> read(const WrittenFile& file, FileId id) {
    if (file.evaluation_at.line != 0) {
      return error_at(file.evaluation_at, "a pushdown automaton has no 'evaluation'");
    }
    if (!file.finals.empty()) {
      return error_at(file.finals[0].location,
                      "a pushdown automaton has no 'final': it accepts by reading leaves");
    }
    if (file.starts.empty()) return error_at({id, 1, 1}, "there is no line such as 'start q(Z)'");
    if (file.starts.size() > 1) return error_at(file.starts[1].location, "a second start");
    const WrittenTerm& start = file.starts[0];
    if (start.is_state() || start.arguments.size() != 1) {
      return error_at(start.location, "the start is a state with a store, as in 'q(Z)'");
    }
    HEDGE_TRY(automaton_.start, states_.use(start, 1));
    HEDGE_TRY(automaton_.first_store, store(start.arguments[0], {}));
    for (const WrittenRule& rule : file.rules) HEDGE_CHECK(add_rules(rule));
    return std::move(automaton_);
  }

 private:
  llvm::Expected<HeadId> state(const WrittenTerm& term) {
    if (term.is_state() && term.arguments.size() == 1) return states_.use(term, 1);
    return error_at(term.location,
                    "expected a state with its input and its store, as in 'q[$1](Z)'");
  }

  llvm::Error add_rules(const WrittenRule& rule) {
    HEDGE_TRY(const HeadId from, state(rule.left));
    const WrittenTerm& top = rule.left.arguments[0];
    Variables below;
    HeadId symbol = none<HeadId>;
    if (top.is_variable()) {
      HEDGE_CHECK(below.bind(top));
    } else {
      HEDGE_TRY(symbol, store_symbol(top));
      HEDGE_CHECK(below.bind_all(top.arguments));
    }
    for (const WrittenTerm& side : rule.right) {
      Variables inputs;
      HEDGE_TRY(const TermId term, move(rule.left.input[0], side, below, inputs));
      automaton_.rules.push_back({from, symbol, term});
    }
    return llvm::Error::success();
  }

  llvm::Expected<HeadId> store_symbol(const WrittenTerm& term) {
    if (term.is_state()) return error_at(term.location, "a store holds no states");
    return store_symbols_.use(term, term.arguments.size());
  }

  llvm::Expected<TermId> store(const WrittenTerm& term, const Variables& below) {
    if (term.is_variable()) {
      HEDGE_TRY(const std::uint32_t index, below.find(term, "in the store"));
      return automaton_.terms.parameter(index);
    }
    HEDGE_TRY(const HeadId head, store_symbol(term));
    std::vector<TermId> arguments;
    for (const WrittenTerm& argument : term.arguments) {
      HEDGE_TRY(arguments.emplace_back(), store(argument, below));
    }
    return automaton_.terms.nonterminal(head, std::move(arguments));
  }

  // An automaton leaves its input as it is, so `side` must repeat `input`.
  llvm::Expected<TermId> move(const WrittenTerm& input, const WrittenTerm& side,
                              const Variables& below, Variables& inputs) {
    if (input.is_variable()) {
      HEDGE_CHECK(inputs.bind(input));
      HEDGE_TRY(const HeadId next, state(side));
      if (side.input[0].name != input.name) {
        return error_at(side.input[0].location, "expected '{0}', which the left side has here",
                        input.name);
      }
      HEDGE_TRY(const TermId next_store, store(side.arguments[0], below));
      return automaton_.terms.state(next, 0, {next_store});
    }
    if (input.is_state()) return error_at(input.location, "the input holds no states");
    if (side.is_state() || side.name != input.name || side.uri != input.uri ||
        side.arguments.size() != input.arguments.size()) {
      return error_at(side.location, "expected '{0}' with {1} children, which the left side reads",
                      input.name, input.arguments.size());
    }
    std::vector<TermId> children;
    for (std::size_t i = 0; i < input.arguments.size(); ++i) {
      HEDGE_TRY(children.emplace_back(),
                move(input.arguments[i], side.arguments[i], below, inputs));
    }
    return automaton_.terms.tree(input.name, input.uri, std::move(children));
  }

  PushdownAutomaton automaton_;
  HeadNames states_{automaton_.states, "state"};
  HeadNames store_symbols_{automaton_.store_symbols, "store symbol"};
};

}  // namespace

llvm::Expected<PushdownAutomaton> read_pdta(const Sources& sources, FileId file) {
  HEDGE_TRY(const WrittenFile written, parse_term_file(sources, file, "pdta"));
  return PushdownReader().read(written, file);
}

}  // namespace hedge::compiler::terms
