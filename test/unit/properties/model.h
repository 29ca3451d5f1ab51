// A hedge grammar as the tests hold it: plain trees, with none of the compiler's simplifications,
// so that a fault in those cannot hide by reaching the matcher too.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "compiler/grammar/grammar.h"
#include "test/unit/properties/document.h"

namespace hedge::properties {

// What is left out matches anything. A local name needs a namespace.
struct NameTest {
  std::optional<std::string> uri = {};
  std::optional<std::string> local = {};
  bool matches(const Name& name) const;
};

struct NameSet {
  std::vector<NameTest> included;
  std::vector<NameTest> excluded = {};

  static NameSet of(const Name& name) { return {{{name.uri, name.local}}}; }
  bool contains(const Name& name) const;
};

enum class Value : std::uint8_t { any, empty, integer, boolean, two_characters, x, y, one };
inline constexpr std::size_t value_count = 8;
bool accepts(Value value, const std::string& text);

enum class Op : std::uint8_t {
  empty,
  text,
  value,
  attribute,
  element,
  choice,
  group,
  interleave,
  repeat,
};

struct Expression {
  Op op = Op::empty;
  std::vector<Expression> operands = {};
  std::size_t rule = 0;      // element
  Value value = Value::any;  // value, attribute
  NameSet names = {};        // attribute
  std::uint64_t min = 0;     // repeat
  std::uint64_t max = 0;
};

inline Expression element(std::size_t rule) { return {.op = Op::element, .rule = rule}; }
inline Expression repeat(const Expression& body, std::uint64_t min, std::uint64_t max) {
  return {.op = Op::repeat, .operands = {body}, .min = min, .max = max};
}
inline Expression optional(const Expression& body) { return {Op::choice, {{}, body}}; }

struct Rule {
  NameSet names;
  Expression content;
};

struct Model {
  std::vector<Rule> rules;
  Expression start;  // a choice of elements
};

// All the expressions of the rules, each before its operands.
std::vector<Expression*> expressions_of(Model& model);

compiler::Grammar to_grammar(const Model& model);
// In the manner of RELAX NG's compact syntax.
std::string to_string(const Model& model);

}  // namespace hedge::properties
