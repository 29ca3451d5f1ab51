// The statements of an .rtg file: docs/rtg.md. Tests: test/trees/rtg.test.
#include <llvm/ADT/StringExtras.h>

#include <set>

#include "compiler/frontend/trees/expression_parser.h"
#include "compiler/frontend/trees/read_trees.h"
#include "compiler/frontend/trees/rtg_words.h"
#include "runtime/support/characters.h"

namespace hedge::compiler {
namespace trees {
namespace {

class RtgReader {
 public:
  RtgReader(const Sources& sources, Tokens& tokens)
      : sources_(sources),
        tokens_(tokens),
        vocabulary_{{tokens, grammar_}, {sources, tokens, grammar_.values}},
        parser_(sources, tokens, vocabulary_, grammar_, rules_) {}

  llvm::Expected<Grammar> read() {
    while (at_statement("naming") || at_statement("namespace")) HEDGE_CHECK(naming());
    while (tokens_.peek().kind != TokenKind::end) HEDGE_CHECK(statement());
    HEDGE_CHECK(vocabulary_.selectors.check_all_declared());
    HEDGE_CHECK(vocabulary_.constraints.check_all_declared());
    HEDGE_CHECK(vocabulary_.tables.check_all_declared());
    HEDGE_CHECK(check_references());
    HEDGE_CHECK(choose_start());
    for (const ExpressionId id : rules_.expressions.ids()) HEDGE_CHECK(finish(id));
    HEDGE_CHECK(lower(rules_, sources_, grammar_));
    for (std::vector<NamedContent>& contents : grammar_.selectors) std::ranges::sort(contents);
    return std::move(grammar_);
  }

 private:
  bool at_statement(std::string_view word) const {
    return tokens_.peek().is(word) && !tokens_.peek(1).is("->");
  }

  llvm::Error naming() {
    if (tokens_.take().is("namespace")) return vocabulary_.names.read_declaration();
    grammar_.naming = Naming::literal;
    return tokens_.expect("literal");
  }

  llvm::Error statement() {
    const Token& first = tokens_.peek();
    if (first.kind == TokenKind::word && tokens_.peek(1).is("->")) return rule();
    if (tokens_.accept("start")) return start(first.location);
    if (tokens_.accept("alphabet")) return alphabet();
    if (tokens_.accept("type")) return vocabulary_.values.read_declaration();
    if (tokens_.accept("selector")) return selector();
    if (tokens_.accept("constraint")) return constraint();
    if (tokens_.accept("alternatives")) return alternatives();
    if (tokens_.accept("global")) return global_attribute();
    if (tokens_.accept("dtd")) {
      HEDGE_TRY(const std::string text, tokens_.string());
      grammar_.dtd += text;
      return llvm::Error::success();
    }
    if (first.is("naming") || first.is("namespace") || first.is("rtg")) {
      return error_at(first.location, "'{0}' must stand at the top of the file", first.text);
    }
    return tokens_.unexpected("an operator, or a rule such as 'A -> f(B, c)'");
  }

  llvm::Error rule() {
    const Token& name = tokens_.take();
    if (std::ranges::count(pattern_words, name.text) > 0) {
      return error_at(name.location, "a rule cannot be named '{0}'", name.text);
    }
    tokens_.take();
    HEDGE_TRY(const ExpressionId body, parser_.expression());
    rules_.alternatives[name.text].push_back(body);
    if (!first_rule_) first_rule_ = &name;
    // The elements that the rule stands for take its name; those within them keep their own.
    for (std::vector<ExpressionId> pending = {body}; !pending.empty();) {
      Expression& expression = rules_.expressions[pending.back()];
      pending.pop_back();
      expression.definition.label = name.text;
      if (expression.kind != ExpressionKind::choice) continue;
      pending.insert(pending.end(), expression.operands.begin(), expression.operands.end());
    }
    return llvm::Error::success();
  }

  llvm::Error start(Location location) {
    if (rules_.start != none<ExpressionId>) return error_at(location, "the start is given twice");
    HEDGE_TRY(rules_.start, parser_.expression());
    return llvm::Error::success();
  }

  llvm::Error choose_start() {
    if (rules_.start != none<ExpressionId>) return llvm::Error::success();
    if (!first_rule_) return tokens_.unexpected("a rule or 'start'");
    rules_.start = rules_.expressions.add(
        {ExpressionKind::nonterminal, first_rule_->location, {}, first_rule_->text});
    return llvm::Error::success();
  }

  llvm::Error alphabet() {
    do {
      HEDGE_TRY(const NameId symbol, vocabulary_.names.name(NameOf::element));
      HEDGE_CHECK(tokens_.expect("/"));
      HEDGE_TRY(const std::uint64_t arity, tokens_.number());
      alphabet_.emplace(symbol, arity);
    } while (tokens_.accept(","));
    return llvm::Error::success();
  }

  llvm::Error selector() {
    HEDGE_TRY(const SelectorId id, vocabulary_.selectors.declare(tokens_));
    grammar_.selectors.resize(vocabulary_.selectors.size());
    grammar_.names.intern(xsi_namespace, "type");
    HEDGE_CHECK(tokens_.expect("{"));
    for (std::set<NameId> seen; !tokens_.accept("}");) {
      const Location location = tokens_.peek().location;
      HEDGE_TRY(const NameId type_name, single_name(NameOf::element));
      if (!seen.insert(type_name).second) return error_at(location, "this type is listed twice");
      NamedContent named{type_name, not_allowed_pattern};
      if (tokens_.accept("{")) {
        do {
          HEDGE_TRY(const bool found, parser_.read_test_trait(named.assertions, named.inheritable));
          if (!found) return tokens_.unexpected("'assert' or 'inheritable'");
        } while (tokens_.accept(","));
        HEDGE_CHECK(tokens_.expect("}"));
      }
      HEDGE_CHECK(tokens_.expect("->"));
      HEDGE_TRY(const ExpressionId content, parser_.expression());
      rules_.selectors.push_back({id, std::move(named), content});
    }
    return llvm::Error::success();
  }

  llvm::Error alternatives() {
    HEDGE_TRY(const AlternativeTableId id, vocabulary_.tables.declare(tokens_));
    const auto first = static_cast<AlternativeId>(grammar_.alternatives.size());
    HEDGE_CHECK(tokens_.expect("{"));
    do {
      HEDGE_CHECK(tokens_.expect("test"));
      HEDGE_TRY(Literal test, vocabulary_.values.alternative_test());
      grammar_.alternatives.add({first, std::move(test)});
    } while (!tokens_.accept("}"));
    tables_[id] = {first, grammar_.alternatives.add({first, std::nullopt})};
    return llvm::Error::success();
  }

  llvm::Error resolve_alternative(Expression& element) const {
    if (element.table == none<AlternativeTableId>) return llvm::Error::success();
    const auto [first, last] = tables_.at(element.table);
    const std::uint32_t count = index_of(last) - index_of(first) + 1;
    if (element.alternative == 0 || element.alternative > count) {
      return error_at(element.location, "the table has the alternatives 1 to {0}, not {1}", count,
                      element.alternative);
    }
    element.definition.alternative =
        static_cast<AlternativeId>(index_of(first) + element.alternative - 1);
    return llvm::Error::success();
  }

  llvm::Expected<NameId> single_name(NameOf owner) {
    const Location location = tokens_.peek().location;
    HEDGE_TRY(const NameClassId id, vocabulary_.names.name_class(owner));
    const NameClass& names = grammar_.name_classes[id];
    if (names.flips.size() == 1 && names.is_finite(grammar_.names)) return names.flips[0];
    return error_at(location, "expected a single name");
  }

  llvm::Error global_attribute() {
    HEDGE_CHECK(tokens_.expect("@"));
    HEDGE_TRY(const NameId name, single_name(NameOf::attribute));
    HEDGE_TRY(const ValueTypeId type, vocabulary_.values.enclosed());
    grammar_.global_attributes.push_back({name, type});
    return llvm::Error::success();
  }

  llvm::Error constraint() {
    using Kind = IdentityConstraint::Kind;
    const Token& name = tokens_.peek();
    HEDGE_TRY(const ConstraintId id, vocabulary_.constraints.declare(tokens_));
    HEDGE_CHECK(tokens_.expect("="));
    const std::optional<Kind> kind = accept_one_of<Kind>(tokens_, constraint_words);
    if (!kind) return tokens_.unexpected("'unique', 'key', 'keyref', 'nillable' or 'skipped'");
    IdentityConstraint result{.kind = *kind, .name = name.text, .location = name.location};
    if (tokens_.peek().kind == TokenKind::string) result.name = tokens_.take().text;
    if (kind == Kind::key_reference) {
      HEDGE_CHECK(tokens_.expect("to"));
      HEDGE_TRY(result.refers_to, vocabulary_.constraints.use(tokens_));
    }
    if (!result.is_mark()) HEDGE_CHECK(constraint_paths(result));
    grammar_.constraints.resize(vocabulary_.constraints.size());
    grammar_.constraints[id] = std::move(result);
    return llvm::Error::success();
  }

  llvm::Error constraint_paths(IdentityConstraint& result) {
    HEDGE_CHECK(tokens_.expect("{"));
    const Location location = tokens_.peek().location;
    HEDGE_CHECK(tokens_.expect("select"));
    HEDGE_TRY(result.selector, vocabulary_.names.paths());
    for (const IdentityPath& path : result.selector) {
      if (path.attribute != none<NameId>) return error_at(location, "'select' must find elements");
    }
    do {
      HEDGE_CHECK(tokens_.expect("field"));
      IdentityField& field = result.fields.emplace_back();
      if (tokens_.peek().kind == TokenKind::string) field.written = tokens_.take().text;
      HEDGE_TRY(field.paths, vocabulary_.names.paths());
      if (field.written.empty()) field.written = NameWriter(grammar_).paths(field.paths);
    } while (!tokens_.accept("}"));
    return llvm::Error::success();
  }

  llvm::Error check_references() const {
    using Kind = IdentityConstraint::Kind;
    for (const IdentityConstraint& constraint : grammar_.constraints) {
      if (constraint.kind != Kind::key_reference) continue;
      const IdentityConstraint& key = grammar_.constraints[constraint.refers_to];
      if (key.kind != Kind::key_reference && key.fields.size() == constraint.fields.size())
        continue;
      return error_at(constraint.location,
                      "'{0}' must refer to a 'key' or a 'unique' with as many fields",
                      constraint.name);
    }
    return llvm::Error::success();
  }

  // A word without a rule is a leaf. One with a capital is more likely a slip.
  llvm::Error finish(ExpressionId id) {
    const Expression& word = rules_.expressions[id];
    if (word.kind == ExpressionKind::nonterminal && !rules_.alternatives.contains(word.name)) {
      const NameId name = vocabulary_.names.element_name(word.name);
      if (llvm::isUpper(word.name[0]) && !alphabet_.contains({name, 0})) {
        return error_at(word.location, "no rule for '{0}'; an element of that name is '{0}()'",
                        word.name);
      }
      const ExpressionId content = rules_.expressions.add(
          {.kind = ExpressionKind::pattern, .location = word.location, .pattern = empty_pattern});
      Expression& leaf = rules_.expressions[id];
      leaf.kind = ExpressionKind::element;
      leaf.operands = {content};
      leaf.definition.names = grammar_.name_class(name);
    }
    Expression& element = rules_.expressions[id];
    if (element.kind != ExpressionKind::element) return llvm::Error::success();
    const std::vector<NameId>& names = grammar_.name_classes[element.definition.names].flips;
    element.definition.location = element.location;
    HEDGE_CHECK(resolve_alternative(element));
    if (element.definition.label.empty()) {
      const bool is_single = names.size() == 1 && !grammar_.names.is_wildcard(names[0]);
      element.definition.label = is_single ? grammar_.names.local(names[0]) : "any";
    }
    return alphabet_.empty() ? llvm::Error::success() : check_arity(element, names);
  }

  llvm::Error check_arity(const Expression& element, const std::vector<NameId>& names) const {
    const Expression& content = rules_.expressions[element.operands[0]];
    std::size_t arity = content.kind == ExpressionKind::group ? content.operands.size() : 1;
    if (content.kind == ExpressionKind::pattern && content.pattern == empty_pattern) arity = 0;
    for (const NameId name : names) {
      if (alphabet_.contains({name, arity})) continue;
      return error_at(element.location, "the alphabet has no symbol '{0}' of arity {1}",
                      grammar_.names.describe(name), arity);
    }
    return llvm::Error::success();
  }

  const Sources& sources_;
  Tokens& tokens_;
  Grammar grammar_;
  Rules rules_;
  Vocabulary vocabulary_;
  ExpressionParser parser_;
  const Token* first_rule_ = nullptr;
  std::map<AlternativeTableId, std::pair<AlternativeId, AlternativeId>> tables_;  // first and last
  std::set<std::pair<NameId, std::uint64_t>> alphabet_;
};

}  // namespace
}  // namespace trees

llvm::Expected<Grammar> read_rtg(Sources& sources, FileId file) {
  HEDGE_TRY(trees::Tokens tokens, trees::Tokens::read(sources, file));
  return trees::RtgReader(sources, tokens).read();
}

}  // namespace hedge::compiler
