#include "test/unit/properties/model.h"

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"

namespace hedge::properties {
namespace {

using compiler::Grammar;
using compiler::NameClass;
using compiler::PatternId;

std::optional<long> integer_of(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  if (text.empty() || text.find_first_not_of("0123456789") != text.npos) return std::nullopt;
  return std::stol(std::string(text)) * (negative ? -1 : 1);
}

ValueTypeId lower(Value value, compiler::ValueTypes& types) {
  const auto builtin = [&](const char* name) { return types.builtin(name).value(); };
  const auto equal_to = [&](const char* type, const char* text) {
    return llvm::cantFail(types.equal_to(builtin(type), {text}));
  };
  const compiler::Facet two{compiler::FacetKind::length, {"2"}};
  switch (value) {
    case Value::any: return types.any_text();
    case Value::empty: return types.empty_text();
    case Value::integer: return builtin("integer");
    case Value::boolean: return builtin("boolean");
    case Value::two_characters: return llvm::cantFail(types.restrict(builtin("string"), {&two, 1}));
    case Value::x: return equal_to("token", "x");
    case Value::y: return equal_to("string", "y");
    case Value::one: break;
  }
  return equal_to("integer", "1");
}

NameClass lower(const std::vector<NameTest>& tests, compiler::Names& names) {
  NameClass all;
  for (const NameTest& test : tests) {
    const NameClass one = test.local ? NameClass::of(names.intern(*test.uri, *test.local))
                          : test.uri
                              ? NameClass::in_namespace(names.intern_namespace(*test.uri), names)
                              : NameClass::any();
    all = unite(all, one, names);
  }
  return all;
}

compiler::NameClassId lower(const NameSet& set, Grammar& grammar) {
  const NameClass included = lower(set.included, grammar.names);
  const NameClass excluded = lower(set.excluded, grammar.names);
  return grammar.name_classes.intern(subtract(included, excluded, grammar.names));
}

PatternId lower(const Expression& expression, Grammar& grammar) {
  compiler::Patterns& patterns = grammar.patterns;
  std::vector<PatternId> operands;
  for (const Expression& operand : expression.operands) operands.push_back(lower(operand, grammar));
  switch (expression.op) {
    case Op::empty: return compiler::empty_pattern;
    case Op::text: return compiler::text_pattern;
    case Op::value: return patterns.value(lower(expression.value, grammar.values));
    case Op::attribute:
      return patterns.attribute(lower(expression.names, grammar),
                                lower(expression.value, grammar.values));
    case Op::element: return patterns.element(static_cast<DefinitionId>(expression.rule));
    case Op::choice: return patterns.choice(operands);
    case Op::group: return patterns.group(operands);
    case Op::interleave: return patterns.interleave(operands);
    case Op::repeat: break;
  }
  return patterns.repeat(operands.front(), expression.min, expression.max);
}

std::string to_string(const std::vector<NameTest>& tests) {
  std::string text;
  for (const NameTest& test : tests) {
    if (!text.empty()) text += "|";
    if (test.uri && !(test.uri->empty() && test.local)) text += "{" + *test.uri + "}";
    text += test.local.value_or("*");
  }
  return text;
}

std::string to_string(const NameSet& set) {
  return to_string(set.included) + (set.excluded.empty() ? "" : " - " + to_string(set.excluded));
}

std::string to_string(const Expression& expression) {
  static const char* const values[] = {"any",       "''",  "integer",    "boolean",
                                       "string(2)", "'x'", "string 'y'", "integer '1'"};
  const auto joined = [&](const char* separator) {
    std::string text;
    for (const Expression& operand : expression.operands) {
      text += (text.empty() ? "" : separator) + to_string(operand);
    }
    return "(" + text + ")";
  };
  const std::string value = values[static_cast<std::size_t>(expression.value)];
  switch (expression.op) {
    case Op::empty: return "empty";
    case Op::text: return "text";
    case Op::value: return value;
    case Op::attribute: return "attribute " + to_string(expression.names) + " { " + value + " }";
    case Op::element: return "r" + std::to_string(expression.rule);
    case Op::choice: return joined(" | ");
    case Op::group: return joined(", ");
    case Op::interleave: return joined(" & ");
    case Op::repeat: break;
  }
  return joined("") + "{" + std::to_string(expression.min) + "," +
         (expression.max == compiler::unbounded ? "" : std::to_string(expression.max)) + "}";
}

void collect(Expression& expression, std::vector<Expression*>& all) {
  all.push_back(&expression);
  for (Expression& operand : expression.operands) collect(operand, all);
}

}  // namespace

bool NameTest::matches(const Name& name) const {
  return (!uri || *uri == name.uri) && (!local || *local == name.local);
}

bool NameSet::contains(const Name& name) const {
  const auto matches = [&](const NameTest& test) { return test.matches(name); };
  return std::ranges::any_of(included, matches) && std::ranges::none_of(excluded, matches);
}

bool accepts(Value value, const std::string& text) {
  const std::string_view token = trim(text);
  switch (value) {
    case Value::any: return true;
    case Value::empty: return text.empty();
    case Value::integer: return integer_of(token).has_value();
    case Value::boolean: return token == "0" || token == "1" || token == "true" || token == "false";
    case Value::two_characters: return count_characters(text) == 2;
    case Value::x: return token == "x";
    case Value::y: return text == "y";
    case Value::one: break;
  }
  return integer_of(token) == 1;
}

std::vector<Expression*> expressions_of(Model& model) {
  std::vector<Expression*> all;
  for (Rule& rule : model.rules) collect(rule.content, all);
  return all;
}

Grammar to_grammar(const Model& model) {
  Grammar grammar;
  for (const Rule& rule : model.rules) {
    grammar.definitions.add({.label = "r" + std::to_string(grammar.definitions.size()),
                             .names = lower(rule.names, grammar),
                             .content = lower(rule.content, grammar)});
  }
  grammar.start = lower(model.start, grammar);
  return grammar;
}

std::string to_string(const Model& model) {
  std::string text = "start = " + to_string(model.start) + "\n";
  for (std::size_t i = 0; i < model.rules.size(); ++i) {
    text += "r" + std::to_string(i) + " = element " + to_string(model.rules[i].names) + " { " +
            to_string(model.rules[i].content) + " }\n";
  }
  return text;
}

}  // namespace hedge::properties
