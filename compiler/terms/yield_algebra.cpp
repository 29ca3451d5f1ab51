#include "compiler/terms/yield_algebra.h"

#include <llvm/ADT/StringRef.h>

#include <algorithm>

namespace hedge::compiler::terms {
namespace {

constexpr std::uint32_t most_variables = 1000;
constexpr std::size_t most_substitution_steps = 20'000'000;

// What a symbol means in the algebra.
struct Operation {
  enum class Kind : std::uint8_t { itself, variable, application, substitution };
  Kind kind;
  std::uint32_t variables = 0;  // the highest that it gives or replaces
  std::string name = {};        // of an application
};

Operation operation_of(const Symbol& symbol) {
  const auto is_number = [](llvm::StringRef digits, std::uint32_t& number) {
    return !digits.getAsInteger(10, number) && number <= most_variables &&
           digits == std::to_string(number);
  };
  std::uint32_t number = 0;
  llvm::StringRef name = symbol.local;
  if (symbol.rank != 0) {
    const bool substitutes = name == "subst" || name == format("subst{0}", symbol.rank - 1);
    return {substitutes ? Operation::Kind::substitution : Operation::Kind::itself,
            substitutes ? symbol.rank - 1 : 0};
  }
  if (const auto [stem, rank] = name.rsplit('.'); is_number(rank, number)) {
    name = stem;
    if (number != 0) return {Operation::Kind::application, number, stem.str()};
  }
  if (name.starts_with("x") && is_number(name.drop_front(), number) && number != 0) {
    return {Operation::Kind::variable, number};
  }
  return {Operation::Kind::application, 0, name.str()};
}

// Within the algebra a variable is a parameter, and it is a symbol again in the result.
class YieldEvaluator {
 public:
  YieldEvaluator(const Terms& from, Terms& to) : from_(from), to_(to) {
    for (const SymbolId id : from.symbols.ids()) {
      variables = std::max(variables, operation_of(from.symbols[id]).variables);
    }
  }

  TermId value_of(TermId root) {
    return from_.rewrite(root, [&](const Term& term, std::vector<TermId> arguments) {
      if (term.kind != TermKind::symbol) {
        return to_.nonterminal(HeadId{term.index + 1}, to_.parameters(variables));
      }
      return apply(from_.symbols[term.symbol()], std::move(arguments));
    });
  }

  std::vector<TermId> variable_leaves() {
    std::vector<TermId> leaves;
    for (std::uint32_t i = 1; i <= variables; ++i)
      leaves.push_back(to_.tree(format("x{0}", i), ""));
    return leaves;
  }

  llvm::Error check_budget() const {
    if (steps_ <= most_substitution_steps) return llvm::Error::success();
    return limit_error(
        {}, format("the substitutions take more than {0} steps", most_substitution_steps));
  }

  std::uint32_t variables = 0;
  // If there is a grammar, it gets a nonterminal for each substitution, so that an argument is
  // derived once however often it is copied.
  TreeGrammar* grammar = nullptr;

 private:
  TermId apply(const Symbol& symbol, std::vector<TermId> arguments) {
    const Operation operation = operation_of(symbol);
    switch (operation.kind) {
      case Operation::Kind::itself: return to_.tree(symbol.local, symbol.uri, std::move(arguments));
      case Operation::Kind::variable: return to_.parameter(operation.variables - 1);
      case Operation::Kind::application:
        return to_.tree(operation.name, symbol.uri, to_.parameters(operation.variables));
      case Operation::Kind::substitution: break;
    }
    const TermId body = arguments[0];
    std::vector<TermId> values = to_.parameters(variables);
    std::copy(arguments.begin() + 1, arguments.end(), values.begin());
    const bool is_plain_call =
        to_[body].kind == TermKind::nonterminal && to_[body].arguments == to_.parameters(variables);
    if (grammar != nullptr && !is_plain_call) {
      const HeadId head = grammar->add({"Subst", variables});
      grammar->right_sides[head].push_back(body);
      return to_.nonterminal(head, std::move(values));
    }
    if (steps_ > most_substitution_steps) return body;
    steps_ += to_.subterms({&body, 1}).size();
    return to_.substitute(body, values);
  }

  const Terms& from_;
  Terms& to_;
  std::size_t steps_ = 0;
};

}  // namespace

llvm::Expected<TermId> evaluate_yield_algebra(Terms& terms, TermId tree) {
  YieldEvaluator evaluator(terms, terms);
  const TermId value = evaluator.value_of(tree);
  HEDGE_CHECK(evaluator.check_budget());
  return terms.substitute(value, evaluator.variable_leaves());
}

llvm::Expected<TreeGrammar> evaluate_yield_algebra(const TreeGrammar& regular) {
  TreeGrammar result;
  result.evaluation = Evaluation::inside_out;
  YieldEvaluator evaluator(regular.terms, result.terms);
  evaluator.grammar = &result;
  result.add({"Start"});
  for (const Head& head : regular.nonterminals) result.add({head.name, evaluator.variables});
  result.right_sides[start_nonterminal].push_back(
      result.terms.nonterminal(HeadId{1}, evaluator.variable_leaves()));
  for (const HeadId head : regular.nonterminals.ids()) {
    for (const TermId side : regular.right_sides[head]) {
      const TermId value = evaluator.value_of(side);
      result.right_sides[HeadId{index_of(head) + 1}].push_back(value);
    }
  }
  HEDGE_CHECK(evaluator.check_budget());
  return result;
}

}  // namespace hedge::compiler::terms
