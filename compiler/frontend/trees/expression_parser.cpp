#include "compiler/frontend/trees/expression_parser.h"

#include <llvm/Support/SaveAndRestore.h>

#include "compiler/frontend/trees/rtg_words.h"
#include "compiler/source/nesting.h"

namespace hedge::compiler::trees {

llvm::Expected<ExpressionId> ExpressionParser::add(Expression expression) {
  std::size_t height = 0;
  for (const ExpressionId id : expression.operands) height = std::max(height, heights_[id] + 1);
  HEDGE_CHECK(check_nesting(sources_, height, expression.location));
  const ExpressionId id = rules_.expressions.add(std::move(expression));
  if (height > 0) heights_[id] = height;
  return id;
}

llvm::Expected<ExpressionId> ExpressionParser::add_pattern(PatternId pattern, Location location) {
  return add({.kind = ExpressionKind::pattern, .location = location, .pattern = pattern});
}

llvm::Expected<ExpressionId> ExpressionParser::expression() {
  const Location location = tokens_.peek().location;
  const llvm::SaveAndRestore level(depth_, depth_ + 1);
  HEDGE_CHECK(check_nesting(sources_, depth_, location));
  HEDGE_TRY(const ExpressionId first, substitution());
  const Token& infix = tokens_.peek();
  if (!infix.is(",") && !infix.is("|") && !infix.is("&")) return first;
  std::vector<ExpressionId> operands = {first};
  while (tokens_.accept(infix.text)) {
    HEDGE_TRY(const ExpressionId next, substitution());
    operands.push_back(next);
  }
  HEDGE_CHECK(check_no_other_operator(infix, tokens_.peek()));
  const ExpressionKind kind = infix.is(",")   ? ExpressionKind::group
                              : infix.is("|") ? ExpressionKind::choice
                                              : ExpressionKind::interleave;
  return add({kind, location, std::move(operands)});
}

llvm::Expected<ExpressionId> ExpressionParser::substitution() {
  HEDGE_TRY(ExpressionId result, repetition());
  while (tokens_.accept(".")) {
    if (tokens_.peek().kind != TokenKind::hole) return tokens_.unexpected("a hole, such as '$x'");
    const Token& hole = tokens_.take();
    HEDGE_TRY(const ExpressionId filling, repetition());
    HEDGE_TRY(result,
              add({ExpressionKind::substitution, hole.location, {result, filling}, hole.text}));
  }
  return result;
}

llvm::Expected<ExpressionId> ExpressionParser::repetition() {
  HEDGE_TRY(ExpressionId result, primary());
  while (true) {
    Expression outer{ExpressionKind::repeat, tokens_.peek().location, {result}};
    HEDGE_TRY(const bool found, read_postfix(outer));
    if (!found) return result;
    HEDGE_TRY(result, add(std::move(outer)));
  }
}

llvm::Expected<bool> ExpressionParser::read_postfix(Expression& result) {
  result.max = unbounded;
  if (tokens_.accept("*")) {
    if (tokens_.peek().kind == TokenKind::hole) {
      result.kind = ExpressionKind::iteration;
      result.name = tokens_.take().text;
    }
  } else if (tokens_.accept("+")) {
    result.min = 1;
  } else if (tokens_.accept("?")) {
    result.max = 1;
  } else if (tokens_.accept("{")) {
    HEDGE_CHECK(read_bounds(result));
  } else {
    return false;
  }
  return true;
}

llvm::Error ExpressionParser::read_bounds(Expression& repeat) {
  HEDGE_TRY(repeat.min, tokens_.number());
  if (!tokens_.accept(",")) {
    repeat.max = repeat.min;
  } else if (!tokens_.peek().is("}")) {
    HEDGE_TRY(repeat.max, tokens_.number());
  }
  if (repeat.min > repeat.max)
    return error_at(repeat.location, "the bounds are in the wrong order");
  return tokens_.expect("}");
}

llvm::Expected<ExpressionId> ExpressionParser::primary() {
  const Token& token = tokens_.peek();
  if (token.is("(")) return parenthesized();
  const bool is_element = token.kind == TokenKind::prefixed || token.is("*") || token.is("[") ||
                          (token.kind == TokenKind::word && tokens_.peek(1).is("("));
  return is_element ? element() : leaf();
}

llvm::Expected<ExpressionId> ExpressionParser::leaf() {
  const Token& token = tokens_.peek();
  if (const auto constant = accept_one_of<PatternId>(tokens_, pattern_words)) {
    return add_pattern(*constant, token.location);
  }
  if (tokens_.accept("@")) {
    HEDGE_TRY(const PatternId pattern, attribute());
    return add_pattern(pattern, token.location);
  }
  if (token.is("<")) {
    HEDGE_TRY(const ValueTypeId type, vocabulary_.values.enclosed());
    return add_pattern(grammar_.patterns.value(type), token.location);
  }
  if (token.kind == TokenKind::number) {
    return error_at(token.location, "symbol '{0}' cannot be the name of an element", token.text);
  }
  const bool is_hole = token.kind == TokenKind::hole;
  if (!is_hole && token.kind != TokenKind::word) return tokens_.unexpected("an expression");
  if (tokens_.peek(1).is("->")) {
    return error_at(token.location, "expected an expression, found the rule for '{0}'", token.text);
  }
  tokens_.take();
  return add({is_hole ? ExpressionKind::hole : ExpressionKind::nonterminal,
              token.location,
              {},
              token.text});
}

llvm::Expected<ExpressionId> ExpressionParser::parenthesized() {
  const Location location = tokens_.take().location;
  if (tokens_.accept(")")) return add_pattern(empty_pattern, location);
  HEDGE_TRY(const ExpressionId inner, expression());
  HEDGE_CHECK(tokens_.expect(")"));
  return inner;
}

llvm::Expected<ExpressionId> ExpressionParser::element() {
  Expression result{ExpressionKind::element, tokens_.peek().location};
  HEDGE_TRY(result.definition.names, vocabulary_.names.name_class(NameOf::element));
  HEDGE_TRY(const ExpressionId content,
            tokens_.peek().is("(") ? parenthesized() : add_pattern(empty_pattern, result.location));
  result.operands = {content};
  if (tokens_.peek().is("{") && tokens_.peek(1).kind == TokenKind::word) {
    do {
      tokens_.take();
      HEDGE_CHECK(read_trait(result));
    } while (tokens_.peek().is(","));
    HEDGE_CHECK(tokens_.expect("}"));
  }
  return add(std::move(result));
}

llvm::Expected<PatternId> ExpressionParser::attribute() {
  HEDGE_TRY(const NameClassId names, vocabulary_.names.name_class(NameOf::attribute));
  HEDGE_TRY(const ValueTypeId type, tokens_.peek().is("<")
                                        ? vocabulary_.values.enclosed()
                                        : llvm::Expected<ValueTypeId>(grammar_.values.any_text()));
  std::optional<std::string> default_value;
  if (tokens_.accept("=")) {
    HEDGE_TRY(default_value, tokens_.string());
  }
  return grammar_.patterns.attribute(names, type, std::move(default_value));
}

llvm::Expected<bool> ExpressionParser::read_test_trait(std::vector<AssertionId>& assertions,
                                                       std::vector<NameId>& inheritable) {
  if (tokens_.accept("assert")) {
    HEDGE_TRY(Assertion assertion, vocabulary_.values.assertion());
    assertions.push_back(grammar_.assertions.add(std::move(assertion)));
    return true;
  }
  if (!tokens_.accept("inheritable")) return false;
  HEDGE_CHECK(tokens_.expect("@"));
  const Location location = tokens_.peek().location;
  HEDGE_TRY(const NameClassId names, vocabulary_.names.name_class(NameOf::attribute));
  if (!grammar_.name_classes[names].is_finite(grammar_.names))
    return error_at(location, "expected a name, found a wildcard");
  append_all(inheritable, grammar_.name_classes[names].flips);
  return true;
}

llvm::Error ExpressionParser::read_trait(Expression& element) {
  Definition& definition = element.definition;
  HEDGE_TRY(const bool is_test, read_test_trait(definition.assertions, definition.inheritable));
  if (is_test) return llvm::Error::success();
  if (tokens_.accept("spacing")) {
    const auto spacing = accept_one_of<Spacing>(tokens_, spacing_words);
    if (!spacing) return tokens_.unexpected("'any', 'plain' or 'nothing'");
    definition.spacing = *spacing;
  } else if (tokens_.accept("selector")) {
    HEDGE_TRY(definition.selector, vocabulary_.selectors.use(tokens_));
  } else if (tokens_.accept("constraint")) {
    HEDGE_TRY(const ConstraintId constraint, vocabulary_.constraints.use(tokens_));
    definition.constraints.push_back(constraint);
  } else if (tokens_.accept("alternative")) {
    HEDGE_TRY(element.table, vocabulary_.tables.use(tokens_));
    HEDGE_TRY(element.alternative, tokens_.number());
  } else if (tokens_.accept("dtd_defaults")) {
    definition.needs_reader = true;
  } else if (tokens_.accept("undeclared")) {
    definition.is_undeclared = true;
  } else {
    return tokens_.unexpected(
        "'spacing', 'selector', 'constraint', 'dtd_defaults', 'undeclared', 'assert', "
        "'inheritable' or 'alternative'");
  }
  return llvm::Error::success();
}

}  // namespace hedge::compiler::trees
