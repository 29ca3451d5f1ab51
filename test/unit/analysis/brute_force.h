// Random grammars, all small trees, and a matcher that tries every way to split a content. It
// shares no code with the compiler, which sees these grammars only as .rtg text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "test/unit/properties/dice.h"

namespace hedge::brute_force {

using properties::Dice;

// An element, or without a name a text.
struct Tree {
  std::string name;
  std::vector<Tree> children = {};
  std::vector<std::pair<std::string, std::string>> attributes = {};
  std::string text = {};

  std::size_t elements() const;
  std::string xml() const;
  std::string term() const;  // of the elements alone
  static Tree parse(const std::string& xml);
};

// Over the names a and b, the smallest first.
std::vector<Tree> plain_trees(std::size_t most_elements);
// Those, and each of them with attributes or a text at one place.
std::vector<Tree> decorated_trees(std::size_t most_elements);

struct Expression {
  enum class Kind : std::uint8_t { empty, text, rule, choice, group, interleave, repeat };
  Kind kind;
  std::vector<Expression> operands = {};
  std::size_t rule = 0;
  std::size_t min = 0;
  std::size_t max = 0;  // 0: no bound
};

enum class Value : std::uint8_t { absent, any, integer, one, letters };

struct Rule {
  std::string names;  // "a", "b" or "*"
  Expression content;
  Value value = Value::absent;  // if there is one, it replaces the content
  Value x = Value::absent;      // the attributes
  bool needs_x = false;
  bool takes_others = false;
};

struct Rules {
  std::vector<Rule> rules;
  std::size_t roots = 1;  // the first ones

  static Rules random(Dice& dice, bool is_plain);
  // With one small change, so that one language often includes the other.
  Rules edited(Dice& dice) const;

  std::string rtg() const;
  bool accepts(const Tree& tree) const;
};

}  // namespace hedge::brute_force
