// The .tt format: a top-down or macro tree transducer, or with final states a bottom-up one.
#include "compiler/frontend/terms/term_formats.h"
#include "compiler/frontend/terms/term_parser.h"

namespace hedge::compiler::terms {
namespace {

class TransducerReader {
 public:
  llvm::Expected<Transducer> read(const WrittenFile& file, FileId id) {
    result_.is_bottom_up = !file.finals.empty();
    result_.evaluation = file.evaluation;
    HEDGE_CHECK(check_statements(file, id));
    for (const WrittenRule& rule : file.rules) {
      HEDGE_CHECK(result_.is_bottom_up ? add_bottom_up(rule) : add_top_down(rule));
    }
    for (const WrittenTerm& root : result_.is_bottom_up ? file.finals : file.starts) {
      if (root.is_state() || root.has_parentheses) {
        return error_at(root.location, "expected the name of a state alone");
      }
      HEDGE_TRY(result_.roots.emplace_back(), states_.use(root, 0));
    }
    if (!result_.roots.empty()) return std::move(result_);
    HEDGE_TRY(result_.roots.emplace_back(), states_.use(file.rules[0].left, 0));
    return std::move(result_);
  }

 private:
  llvm::Error check_statements(const WrittenFile& file, FileId id) const {
    if (file.rules.empty()) return error_at({id}, "there is no rule");
    if (result_.is_bottom_up && !file.starts.empty()) {
      return error_at(file.starts[0].location,
                      "a transducer has 'start' if it is top-down or 'final' if it is bottom-up");
    }
    if (result_.is_bottom_up && file.evaluation_at.line != 0) {
      return error_at(file.evaluation_at, "a bottom-up transducer has no 'evaluation'");
    }
    return llvm::Error::success();
  }

  llvm::Expected<SymbolId> input_symbol(const WrittenTerm& term) {
    if (term.is_variable() || term.is_state()) {
      return error_at(term.location, "expected the symbol that the rule reads, found '{0}'",
                      term.name);
    }
    return result_.terms.symbols.intern(
        {term.name, term.uri, static_cast<std::uint32_t>(term.arguments.size())});
  }

  llvm::Error add_top_down(const WrittenRule& rule) {
    const WrittenTerm& left = rule.left;
    if (!left.is_state()) {
      return error_at(left.location,
                      "expected a state with its input, as in 'q[f($1)]'; a bottom-up transducer "
                      "needs a line 'final'");
    }
    HEDGE_TRY(const HeadId state, states_.use(left, left.arguments.size()));
    HEDGE_TRY(const SymbolId symbol, input_symbol(left.input[0]));
    Variables inputs;
    Variables parameters;
    Variables all;
    HEDGE_CHECK(all.bind_all(left.input[0].arguments));
    HEDGE_CHECK(all.bind_all(left.arguments));
    HEDGE_CHECK(inputs.bind_all(left.input[0].arguments));
    HEDGE_CHECK(parameters.bind_all(left.arguments));
    for (const WrittenTerm& side : rule.right) {
      HEDGE_TRY(const TermId output, lower(side, inputs, parameters));
      result_.rules.push_back({state, symbol, {}, output, left.location});
    }
    return llvm::Error::success();
  }

  llvm::Expected<HeadId> bottom_up_state(const WrittenTerm& term) {
    if (term.is_state() && !term.has_parentheses) return states_.use(term, 0);
    return error_at(term.location, "expected a state with its output, as in 'q[$1]'");
  }

  llvm::Error add_bottom_up(const WrittenRule& rule) {
    HEDGE_TRY(const SymbolId symbol, input_symbol(rule.left));
    std::vector<HeadId> below;
    Variables outputs;
    for (const WrittenTerm& child : rule.left.arguments) {
      HEDGE_TRY(below.emplace_back(), bottom_up_state(child));
      HEDGE_CHECK(outputs.bind(child.input[0]));
    }
    for (const WrittenTerm& side : rule.right) {
      HEDGE_TRY(const HeadId state, bottom_up_state(side));
      HEDGE_TRY(const TermId output, lower(side.input[0], {}, outputs));
      result_.rules.push_back({state, symbol, below, output, rule.left.location});
    }
    return llvm::Error::success();
  }

  llvm::Expected<TermId> lower(const WrittenTerm& term, const Variables& inputs,
                               const Variables& parameters) {
    if (term.is_variable()) {
      HEDGE_TRY(const std::uint32_t index, parameters.find(term, "a parameter"));
      return result_.terms.parameter(index);
    }
    std::vector<TermId> arguments;
    for (const WrittenTerm& argument : term.arguments) {
      HEDGE_TRY(arguments.emplace_back(), lower(argument, inputs, parameters));
    }
    if (!term.is_state()) return result_.terms.tree(term.name, term.uri, std::move(arguments));
    if (result_.is_bottom_up) return error_at(term.location, "an output holds no states");
    HEDGE_TRY(const std::uint32_t input, inputs.find(term.input[0], "an input subtree"));
    HEDGE_TRY(const HeadId state, states_.use(term, arguments.size()));
    return result_.terms.state(state, input, std::move(arguments));
  }

  Transducer result_;
  HeadNames states_{result_.states, "state"};
};

}  // namespace

llvm::Expected<Transducer> read_tt(const Sources& sources, FileId file) {
  HEDGE_TRY(const WrittenFile written, parse_term_file(sources, file, "tt"));
  return TransducerReader().read(written, file);
}

}  // namespace hedge::compiler::terms
