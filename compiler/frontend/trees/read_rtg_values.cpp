#include "compiler/frontend/trees/read_rtg_values.h"

#include <llvm/Support/SaveAndRestore.h>

#include <algorithm>
#include <vector>

#include "compiler/assertions/test_compiler.h"
#include "compiler/source/nesting.h"

namespace hedge::compiler::trees {

llvm::Error check_no_other_operator(const Token& first, const Token& next) {
  if (!next.is(",") && !next.is("|") && !next.is("&")) return llvm::Error::success();
  return error_at(next.location, "'{0}' and '{1}' need parentheses to say which binds first",
                  first.text, next.text);
}

llvm::Error ValueReader::read_declaration() {
  const Location location = tokens_.peek().location;
  HEDGE_TRY(const std::string name, tokens_.word("the name of a type"));
  HEDGE_CHECK(tokens_.expect("="));
  deepest_ = 0;
  HEDGE_TRY(const ValueTypeId type, alternatives());
  if (named_.emplace(name, Named{type, deepest_}).second) return llvm::Error::success();
  return error_at(location, "type '{0}' is declared twice", name);
}

llvm::Expected<ValueTypeId> ValueReader::enclosed() {
  HEDGE_CHECK(tokens_.expect("<"));
  HEDGE_TRY(const ValueTypeId type, alternatives());
  HEDGE_CHECK(tokens_.expect(">"));
  return type;
}

llvm::Error ValueReader::reach(std::size_t depth) {
  deepest_ = std::max(deepest_, depth);
  return check_nesting(sources_, depth, tokens_.peek().location);
}

llvm::Expected<ValueTypeId> ValueReader::alternatives() {
  const llvm::SaveAndRestore level(depth_, depth_ + 1);
  HEDGE_CHECK(reach(depth_));
  std::vector<ValueTypeId> members;
  do {
    HEDGE_TRY(const ValueTypeId member, difference());
    members.push_back(member);
  } while (tokens_.accept("|"));
  return members.size() == 1 ? members[0] : values_.union_of(members);
}

llvm::Expected<ValueTypeId> ValueReader::difference() {
  HEDGE_TRY(const ValueTypeId base, derived());
  if (!tokens_.accept("-")) return base;
  HEDGE_TRY(const ValueTypeId excluded, derived());
  return values_.except(base, excluded);
}

llvm::Expected<ValueTypeId> ValueReader::derived() {
  HEDGE_TRY(ValueTypeId type, primary());
  for (std::size_t steps = 0;; ++steps) {
    HEDGE_CHECK(reach(depth_ + steps));
    const bool is_default = tokens_.peek().is("default") && !tokens_.peek(1).is("->");
    if (tokens_.accept("{")) {
      HEDGE_TRY(type, restriction(type));
    } else if (is_default || tokens_.peek().is("=")) {
      tokens_.take();
      HEDGE_TRY(const Literal value, literal());
      HEDGE_TRY(type,
                is_default ? values_.with_default(type, value) : values_.equal_to(type, value));
    } else {
      return type;
    }
  }
}

llvm::Expected<ValueTypeId> ValueReader::primary() {
  if (tokens_.peek().kind == TokenKind::string) {
    HEDGE_TRY(const Literal value, literal());
    return values_.equal_to(*values_.builtin("token"), value);
  }
  if (tokens_.accept("(")) {
    HEDGE_TRY(const ValueTypeId inner, alternatives());
    HEDGE_CHECK(tokens_.expect(")"));
    return inner;
  }
  if (tokens_.peek().kind != TokenKind::word) return tokens_.unexpected("a value type");
  const Token& name = tokens_.take();
  if (!tokens_.accept("(")) return named(name);
  HEDGE_TRY(const ValueTypeId type, applied(name));
  HEDGE_CHECK(tokens_.expect(")"));
  return type;
}

llvm::Expected<ValueTypeId> ValueReader::named(const Token& name) {
  // A declared name comes first, so that a file keeps its meaning if more types are built in.
  if (const auto found = named_.find(name.text); found != named_.end()) {
    HEDGE_CHECK(reach(depth_ + found->second.height - 1));
    return found->second.type;
  }
  if (name.is("text")) return values_.any_text();
  if (name.is("empty")) return values_.empty_text();
  if (name.is("blank")) return values_.blank_text();
  if (name.is("none")) return values_.union_of({});
  if (const auto type = values_.builtin(name.text)) return *type;
  return error_at(name.location, "no type named '{0}' is built in or declared above", name.text);
}

llvm::Expected<ValueTypeId> ValueReader::applied(const Token& name) {
  if (name.is("tokens")) {
    HEDGE_TRY(const TokenPattern pattern, token_pattern());
    return values_.tokens(pattern);
  }
  if (name.is("xsd11")) {
    const Location location = tokens_.peek().location;
    HEDGE_TRY(const std::string built_in, tokens_.word("a built-in type"));
    if (const auto type = values_.builtin(built_in, XsdVersion::v1_1)) return *type;
    return error_at(location, "XSD 1.1 has no type named '{0}'", built_in);
  }
  if (!name.is("list") && !name.is("xsd11_list") && !name.is("without_ids")) {
    return error_at(name.location, "expected 'list', 'tokens' or 'without_ids', found '{0}'",
                    name.text);
  }
  HEDGE_TRY(const ValueTypeId operand, alternatives());
  if (name.is("without_ids")) return values_.without_ids(operand);
  return values_.list_of(operand, name.is("list") ? XsdVersion::v1_0 : XsdVersion::v1_1);
}

llvm::Expected<ValueTypeId> ValueReader::restriction(ValueTypeId base) {
  std::vector<Facet> facets;
  while (!tokens_.accept("}")) {
    const bool is_new_pattern = tokens_.peek().is("xsd11_pattern");
    const std::optional<FacetKind> kind =
        is_new_pattern ? FacetKind::pattern : find_facet(tokens_.peek().text, XsdVersion::v1_1);
    if (!kind || tokens_.peek().kind != TokenKind::word)
      return tokens_.unexpected("a facet or '}'");
    tokens_.take();
    HEDGE_CHECK(tokens_.expect("="));
    do {
      Facet& facet = facets.emplace_back(Facet{*kind, {}});
      if (is_new_pattern) facet.version = XsdVersion::v1_1;
      HEDGE_TRY(facet.value, literal());
      if (kind != FacetKind::assertion) continue;
      HEDGE_TRY(facet.message, failure_message());
      HEDGE_CHECK(compile_facet(facet));
    } while (tokens_.accept("|"));
  }
  return values_.restrict(base, facets);
}

llvm::Expected<Assertion> ValueReader::assertion() {
  Assertion result;
  HEDGE_TRY(result.test, literal());
  HEDGE_TRY(result.message, failure_message());
  HEDGE_CHECK(TestCompiler().add_assertion(result.test, {}).takeError());
  return result;
}

llvm::Expected<Literal> ValueReader::alternative_test() {
  HEDGE_TRY(Literal test, literal());
  HEDGE_CHECK(TestCompiler().add_alternative(test).takeError());
  return test;
}

llvm::Expected<std::string> ValueReader::failure_message() {
  return tokens_.accept("says") ? tokens_.string() : llvm::Expected<std::string>(std::string());
}

llvm::Expected<Literal> ValueReader::literal() {
  Literal result{.text = {}, .location = tokens_.peek().location};
  HEDGE_TRY(result.text, tokens_.string());
  if (!tokens_.accept("[")) return result;
  do {
    HEDGE_TRY(const std::string prefix, tokens_.string());
    HEDGE_CHECK(tokens_.expect("="));
    HEDGE_TRY(result.bindings[prefix], tokens_.string());
  } while (tokens_.accept(","));
  HEDGE_CHECK(tokens_.expect("]"));
  return result;
}

llvm::Expected<TokenPattern> ValueReader::token_pattern() {
  const llvm::SaveAndRestore level(depth_, depth_ + 1);
  HEDGE_CHECK(reach(depth_));
  if (tokens_.peek().is(")")) return TokenPattern{TokenPattern::Kind::sequence};
  HEDGE_TRY(TokenPattern first, token_item());
  const Token& infix = tokens_.peek();
  if (!infix.is(",") && !infix.is("|")) return first;
  TokenPattern result{infix.is(",") ? TokenPattern::Kind::sequence : TokenPattern::Kind::choice};
  result.operands.push_back(std::move(first));
  while (tokens_.accept(infix.text)) {
    HEDGE_TRY(TokenPattern next, token_item());
    result.operands.push_back(std::move(next));
  }
  HEDGE_CHECK(check_no_other_operator(infix, tokens_.peek()));
  return result;
}

llvm::Expected<TokenPattern> ValueReader::token_item() {
  using Kind = TokenPattern::Kind;
  TokenPattern item{Kind::token};
  if (tokens_.accept("(")) {
    HEDGE_TRY(item, token_pattern());
    HEDGE_CHECK(tokens_.expect(")"));
  } else {
    HEDGE_TRY(item.token, enclosed());
  }
  const Token& postfix = tokens_.peek();
  const auto wrap = [&](Kind kind) {
    TokenPattern outer{kind};
    outer.operands.push_back(std::move(item));
    item = std::move(outer);
  };
  if (!tokens_.accept("+") && !tokens_.accept("*") && !tokens_.accept("?")) return item;
  if (!postfix.is("?")) wrap(Kind::one_or_more);
  if (!postfix.is("+")) {
    wrap(Kind::choice);
    item.operands.push_back({Kind::sequence});
  }
  return item;
}

}  // namespace hedge::compiler::trees
