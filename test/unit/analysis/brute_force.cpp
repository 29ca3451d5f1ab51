#include "test/unit/analysis/brute_force.h"

#include <algorithm>
#include <pugixml.hpp>

namespace hedge::brute_force {
namespace {

using Kind = Expression::Kind;
using Children = std::vector<const Tree*>;

std::string trimmed(const std::string& text) {
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  return first == std::string::npos
             ? ""
             : text.substr(first, text.find_last_not_of(" \t\r\n") + 1 - first);
}

Tree from_node(pugi::xml_node node, std::string space) {
  if (node.type() != pugi::node_element) return {.name = "", .text = node.value()};
  space = node.attribute("xmlns").as_string(space.c_str());
  Tree tree{space + node.name()};
  for (const pugi::xml_attribute attribute : node.attributes()) {
    if (!std::string(attribute.name()).starts_with("xmlns"))
      tree.attributes.emplace_back(attribute.name(), attribute.value());
  }
  for (const pugi::xml_node child : node.children())
    tree.children.push_back(from_node(child, space));
  return tree;
}

std::vector<std::vector<Tree>> forests(std::size_t elements) {
  if (elements == 0) return {{}};
  std::vector<std::vector<Tree>> found;
  for (std::size_t first = 1; first <= elements; ++first) {
    for (const std::vector<Tree>& children : forests(first - 1)) {
      for (std::vector<Tree> forest : forests(elements - first)) {
        forest.push_back({"a", children});
        found.push_back(forest);
        forest.back().name = "b";
        found.push_back(forest);
      }
    }
  }
  return found;
}

std::vector<Tree> decorations(const Tree& tree) {
  std::vector<Tree> found(4, tree);
  found[0].name = "c";
  found[1].attributes = {{"y", "1"}};
  found[2].attributes = {{"x", "1"}, {"y", "1"}};
  found[3].children.insert(found[3].children.begin(), {.name = "", .text = "?"});
  for (const char* value : {"1", "2", "z"}) {
    found.emplace_back(tree).attributes = {{"x", value}};
    found.emplace_back(tree).children.push_back({.name = "", .text = value});
  }
  for (std::size_t i = 0; i < tree.children.size(); ++i) {
    for (const Tree& child : decorations(tree.children[i]))
      found.emplace_back(tree).children[i] = child;
  }
  return found;
}

Expression random_expression(Dice& dice, std::size_t rules, std::size_t depth, bool is_plain) {
  const std::size_t roll = dice.below(depth == 0 ? 5 : 14);
  if (roll == 0) return {is_plain || dice.below(2) == 0 ? Kind::empty : Kind::text};
  if (roll < 5) return {.kind = Kind::rule, .rule = dice.below(rules)};
  const auto operand = [&] { return random_expression(dice, rules, depth - 1, is_plain); };
  if (roll < 10)
    return {roll < 7   ? Kind::choice
            : roll < 9 ? Kind::group
                       : Kind::interleave,
            {operand(), operand()}};
  const std::size_t min = dice.below(2) * dice.below(3);
  const std::size_t more = dice.below(4);
  return {Kind::repeat,
          {operand()},
          0,
          min,
          more == 0 ? 0 : min + more * more / 2 + (min == 0 ? 1 : 0)};
}

Value random_value(Dice& dice) {
  return dice.below(2) == 0 ? Value::absent : static_cast<Value>(dice.below(5));
}

const char* random_names(Dice& dice) {
  return dice.below(8) == 0 ? "*" : dice.below(2) == 0 ? "a" : "b";
}

std::string written(Value value) {
  constexpr const char* types[] = {"", "<text>", "<integer>", "<\"1\">",
                                   "<token { pattern = '[a-z]*' }>"};
  return types[static_cast<int>(value)];
}

std::string written(const Expression& expression) {
  const auto infix = [&](const char* sign) {
    return "(" + written(expression.operands[0]) + sign + written(expression.operands[1]) + ")";
  };
  switch (expression.kind) {
    case Kind::empty: return "empty";
    case Kind::text: return "text";
    case Kind::rule: return "R" + std::to_string(expression.rule);
    case Kind::choice: return infix(" | ");
    case Kind::group: return infix(", ");
    case Kind::interleave: return infix(" & ");
    case Kind::repeat: break;
  }
  return "(" + written(expression.operands[0]) + "){" + std::to_string(expression.min) + "," +
         (expression.max == 0 ? "" : std::to_string(expression.max)) + "}";
}

bool has_value(Value value, const std::string& raw) {
  std::string text = trimmed(raw);
  if (value == Value::letters)
    return text.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string::npos;
  if (value == Value::one) return text == "1";
  if (value != Value::integer) return value == Value::any;
  if (text.starts_with('+') || text.starts_with('-')) text.erase(0, 1);
  return !text.empty() && text.find_first_not_of("0123456789") == std::string::npos;
}

bool matches(const Rules& rules, const Expression& expression, const Children& children);

bool matches(const Rules& rules, const Rule& rule, const Tree& tree) {
  if (tree.name.empty() || (rule.names != "*" && rule.names != tree.name)) return false;
  bool has_x = false;
  for (const auto& [name, value] : tree.attributes) {
    has_x |= name == "x";
    if (name == "x" ? !has_value(rule.x, value) : !rule.takes_others) return false;
  }
  if (rule.needs_x && rule.x != Value::absent && !has_x) return false;
  if (rule.value != Value::absent) {
    return tree.elements() == 1 &&
           has_value(rule.value, tree.children.empty() ? "" : tree.children[0].text);
  }
  Children children;
  for (const Tree& child : tree.children) children.push_back(&child);
  return matches(rules, rule.content, children);
}

// Whether some way to deal the children to two hands pleases `fits`.
template <class Predicate>
bool some_split(const Children& children, bool keeps_order, Predicate fits) {
  for (std::size_t mask = 0; mask < std::size_t{1} << children.size();
       mask = keeps_order ? 2 * mask + 1 : mask + 1) {
    Children hands[2];
    for (std::size_t i = 0; i < children.size(); ++i) hands[mask >> i & 1].push_back(children[i]);
    if (fits(hands[1], hands[0])) return true;
  }
  return false;
}

bool repeats(const Rules& rules, const Expression& repeat, const Children& children,
             std::size_t rounds) {
  const Expression& body = repeat.operands[0];
  if (children.empty()) return rounds >= repeat.min || matches(rules, body, children);
  return (repeat.max == 0 || rounds < repeat.max) &&
         some_split(children, true, [&](const Children& first, const Children& rest) {
           return !first.empty() && matches(rules, body, first) &&
                  repeats(rules, repeat, rest, rounds + 1);
         });
}

bool matches(const Rules& rules, const Expression& expression, const Children& children) {
  const std::vector<Expression>& operands = expression.operands;
  switch (expression.kind) {
    case Kind::empty: return children.empty();
    case Kind::text:
      return std::ranges::all_of(children, [](const Tree* child) { return child->name.empty(); });
    case Kind::rule:
      return children.size() == 1 && matches(rules, rules.rules[expression.rule], *children[0]);
    case Kind::choice:
      return matches(rules, operands[0], children) || matches(rules, operands[1], children);
    case Kind::repeat: return repeats(rules, expression, children, 0);
    default:
      return some_split(children, expression.kind == Kind::group,
                        [&](const Children& first, const Children& rest) {
                          return matches(rules, operands[0], first) &&
                                 matches(rules, operands[1], rest);
                        });
  }
}

}  // namespace

std::size_t Tree::elements() const {
  std::size_t count = name.empty() ? 0 : 1;
  for (const Tree& child : children) count += child.elements();
  return count;
}

std::string Tree::xml() const {
  if (name.empty()) return text;
  std::string out = "<" + name;
  for (const auto& [key, value] : attributes)
    out.append(" ").append(key).append("='").append(value).append("'");
  out += ">";
  for (const Tree& child : children) out += child.xml();
  return out + "</" + name + ">";
}

std::string Tree::term() const {
  std::string out;
  for (const Tree& child : children) out += (out.empty() ? "" : ", ") + child.term();
  return name + "(" + out + ")";
}

Tree Tree::parse(const std::string& xml) {
  pugi::xml_document document;
  document.load_string(xml.c_str());
  return from_node(document.document_element(), "");
}

std::vector<Tree> plain_trees(std::size_t most_elements) {
  std::vector<Tree> trees;
  for (std::size_t below = 0; below < most_elements; ++below) {
    for (const std::vector<Tree>& children : forests(below))
      trees.insert(trees.end(), {{"a", children}, {"b", children}});
  }
  return trees;
}

std::vector<Tree> decorated_trees(std::size_t most_elements) {
  std::vector<Tree> trees;
  for (const Tree& tree : plain_trees(most_elements)) {
    trees.push_back(tree);
    for (Tree& decorated : decorations(tree)) trees.push_back(std::move(decorated));
  }
  return trees;
}

Rules Rules::random(Dice& dice, bool is_plain) {
  Rules result{std::vector<Rule>(2 + dice.below(3), {"", {Kind::empty}}), 1 + dice.below(2)};
  for (Rule& rule : result.rules) {
    rule.names = is_plain ? (dice.below(2) == 0 ? "a" : "b") : random_names(dice);
    const bool is_leaf = &rule == &result.rules.back();
    if (!is_leaf) rule.content = random_expression(dice, result.rules.size(), 2, is_plain);
    if (is_plain) continue;
    rule.value = is_leaf ? random_value(dice) : Value::absent;
    rule.x = random_value(dice);
    rule.needs_x = dice.below(5) == 0;
    rule.takes_others = dice.below(5) == 0;
  }
  return result;
}

Rules Rules::edited(Dice& dice) const {
  Rules result = *this;
  Rule& rule = result.rules[dice.below(rules.size())];
  Expression* part = &rule.content;
  while (!part->operands.empty() && dice.below(2) == 0)
    part = &part->operands[dice.below(part->operands.size())];
  switch (dice.below(9)) {
    case 0: rule.names = random_names(dice); break;
    case 1: rule.value = random_value(dice); break;
    case 2: rule.x = random_value(dice); break;
    case 3: rule.needs_x = !rule.needs_x; break;
    case 4: rule.takes_others = !rule.takes_others; break;
    case 5: *part = {Kind::repeat, {*part}, 0, dice.below(2), 2 * dice.below(2)}; break;
    case 6: *part = {Kind::choice, {*part, random_expression(dice, rules.size(), 1, false)}}; break;
    case 7: std::ranges::reverse(part->operands); break;
    default: *part = random_expression(dice, rules.size(), 1, false);
  }
  return result;
}

std::string Rules::rtg() const {
  std::string out = roots == 1 ? "start R0\n" : "start R0 | R1\n";
  for (std::size_t i = 0; i < rules.size(); ++i) {
    const Rule& rule = rules[i];
    out += "R" + std::to_string(i) + " -> [" + rule.names + "](";
    if (rule.x != Value::absent) out += "@x" + written(rule.x) + (rule.needs_x ? ", " : "?, ");
    if (rule.takes_others) out += "@[* - x]*, ";
    out += (rule.value == Value::absent ? written(rule.content) : written(rule.value)) + ")\n";
  }
  return out;
}

bool Rules::accepts(const Tree& tree) const {
  return matches(*this, rules[0], tree) || (roots > 1 && matches(*this, rules[1], tree));
}

}  // namespace hedge::brute_force
