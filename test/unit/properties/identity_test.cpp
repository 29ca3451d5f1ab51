// Random keys and key references, against XML Schema's definition of them applied to the tree.
#include <gtest/gtest.h>

#include <algorithm>
#include <optional>
#include <set>

#include "test/unit/properties/model.h"
#include "test/unit/properties/shrink.h"
#include "test/unit/properties/subject.h"

namespace hedge::properties {
namespace {

using Kind = compiler::IdentityConstraint::Kind;

// Branches hold any elements. A leaf holds an integer, and so does each attribute.
const std::vector<Name> branches = {{"", "a"}, {"", "b"}, {"urn:1", "c"}};
const Name leaf = {"urn:1", "v"};
const std::vector<Name> attributes = {{"", "k"}, {"", "r"}};

struct Path {
  bool any_depth;
  std::vector<NameTest> steps = {};
  std::optional<NameTest> attribute = {};
};
using Paths = std::vector<Path>;

struct Constraint {
  Kind kind;
  Name scope;
  Paths selector;
  std::vector<Paths> fields;
  std::size_t refers_to = 0;
};
using Constraints = std::vector<Constraint>;

// ---- The definition ----

using Key = std::vector<long>;
using Table = std::map<Key, const Node*>;

void add_descendants(const Node& node, std::set<const Node*>& nodes) {
  nodes.insert(&node);
  for (const Node& child : node.children) {
    if (!child.is_text()) add_descendants(child, nodes);
  }
}

// An element, and one of its attributes' values or null.
using Match = std::pair<const Node*, const std::string*>;

std::set<Match> evaluate(const Paths& paths, const Node& context) {
  std::set<Match> matches;
  for (const Path& path : paths) {
    std::set<const Node*> nodes{&context};
    if (path.any_depth) add_descendants(context, nodes);
    for (const NameTest& step : path.steps) {
      for (const Node* node : std::exchange(nodes, {})) {
        for (const Node& child : node->children) {
          if (!child.is_text() && step.matches(child.name)) nodes.insert(&child);
        }
      }
    }
    for (const Node* node : nodes) {
      if (!path.attribute) matches.insert({node, nullptr});
      for (const auto& [name, value] : node->attributes) {
        if (path.attribute && path.attribute->matches(name)) matches.insert({node, &value});
      }
    }
  }
  return matches;
}

class Definition {
 public:
  static bool holds(const Constraints& constraints, const Node& root) {
    Definition definition(constraints);
    definition.tables_of(root);
    return definition.valid_;
  }

 private:
  explicit Definition(const Constraints& constraints) : constraints_(constraints) {}

  Table qualified_nodes(const Constraint& constraint, const Node& scope) {
    Table table;
    for (const Match& target : evaluate(constraint.selector, scope)) {
      Key key;
      for (const Paths& field : constraint.fields) {
        const std::set<Match> matches = evaluate(field, *target.first);
        if (matches.empty()) continue;
        const auto [node, value] = *matches.begin();
        const bool simple = value != nullptr || node->name == leaf;
        if (matches.size() > 1 || !simple) valid_ = false;
        if (simple) key.push_back(std::stol(value != nullptr ? *value : node->whole_text()));
      }
      if (key.size() < constraint.fields.size()) {
        if (constraint.kind == Kind::key) valid_ = false;
      } else if (!table.emplace(key, target.first).second) {
        if (constraint.kind != Kind::key_reference) valid_ = false;
      }
    }
    return table;
  }

  // The element's node table for each constraint. Keys come before the references to them.
  std::vector<Table> tables_of(const Node& element) {
    std::vector<Table> tables(constraints_.size());
    for (const Node& child : element.children) {
      if (child.is_text()) continue;
      const std::vector<Table> inner = tables_of(child);
      for (std::size_t i = 0; i < tables.size(); ++i) {
        for (const auto& entry : inner[i]) {
          if (!tables[i].insert(entry).second) tables[i][entry.first] = nullptr;
        }
      }
    }
    for (std::size_t i = 0; i < tables.size(); ++i) {
      const Constraint& constraint = constraints_[i];
      std::erase_if(tables[i], [](const auto& entry) { return entry.second == nullptr; });
      if (constraint.scope != element.name) continue;
      for (const auto& [key, node] : qualified_nodes(constraint, element)) {
        if (constraint.kind != Kind::key_reference) {
          tables[i][key] = node;
        } else if (!tables[constraint.refers_to].contains(key)) {
          valid_ = false;
        }
      }
    }
    return tables;
  }

  const Constraints& constraints_;
  bool valid_ = true;
};

// ---- Random constraints ----

NameTest random_step(Dice& dice) {
  if (dice.percent(20)) return dice.one_of<NameTest>({{}, {"urn:1"}});
  const Name& name = dice.pick(branches);
  return {name.uri, name.local};
}

Path random_selector(Dice& dice) {
  Path path{dice.percent(45)};
  for (int n = dice.one_of({0, 1, 1, 1, 1, 1, 2, 2}); n > 0; --n) {
    path.steps.push_back(random_step(dice));
  }
  return path;
}

Path random_field(const Name& usual, Dice& dice) {
  if (dice.percent(60)) return {false, {}, {{usual.uri, usual.local}}};
  Path path{dice.percent(30)};
  if (dice.percent(40)) path.steps.push_back(random_step(dice));
  if (dice.percent(45)) {
    path.steps.push_back({leaf.uri, leaf.local});
  } else if (dice.percent(90)) {
    path.attribute = dice.percent(80) ? NameTest{"", dice.pick(attributes).local} : NameTest{};
  }
  return path;
}

Constraint random_constraint(Kind kind, std::size_t field_count, Dice& dice) {
  const Name& usual = attributes[kind == Kind::key_reference ? 1 : 0];
  Constraint constraint{kind, dice.pick(branches), {random_selector(dice)}, {}};
  while (dice.percent(25)) constraint.selector.push_back(random_selector(dice));
  for (std::size_t i = 0; i < field_count; ++i) {
    constraint.fields.push_back({random_field(usual, dice)});
    if (dice.percent(15)) constraint.fields.back().push_back(random_field(usual, dice));
  }
  return constraint;
}

Constraints random_constraints(Dice& dice) {
  Constraints constraints;
  const std::size_t keys = dice.one_of({1, 1, 2});
  for (std::size_t i = 0; i < keys; ++i) {
    const Kind kind = dice.percent(20) ? Kind::key : Kind::unique;
    constraints.push_back(random_constraint(kind, dice.one_of({1, 1, 1, 2}), dice));
  }
  for (int n = dice.one_of({0, 1, 1, 1, 2}); n > 0; --n) {
    const std::size_t key = dice.below(keys);
    constraints.push_back(
        random_constraint(Kind::key_reference, constraints[key].fields.size(), dice));
    constraints.back().refers_to = key;
  }
  return constraints;
}

// ---- The same for the compiler ----

NameId lower(const NameTest& test, compiler::Names& names) {
  if (!test.uri) return foreign_name;
  const NamespaceId space = names.intern_namespace(*test.uri);
  return test.local ? names.intern(space, *test.local) : names.others(space);
}

std::vector<compiler::IdentityPath> lower(const Paths& paths, compiler::Names& names) {
  std::vector<compiler::IdentityPath> lowered;
  for (const Path& path : paths) {
    lowered.push_back({path.any_depth});
    for (const NameTest& step : path.steps) lowered.back().steps.push_back(lower(step, names));
    if (path.attribute) lowered.back().attribute = lower(*path.attribute, names);
  }
  return lowered;
}

std::string to_string(const Paths& paths) {
  const auto test = [](const NameTest& step) {
    return step.local.value_or(step.uri ? "n:*" : "*");
  };
  std::string text;
  for (const Path& path : paths) {
    text += std::string(text.empty() ? "" : "|") + (path.any_depth ? ".//." : ".");
    for (const NameTest& step : path.steps) text += "/" + test(step);
    if (path.attribute) text += "/@" + test(*path.attribute);
  }
  return text;
}

std::string to_string(const Constraints& constraints) {
  std::string text;
  for (const Constraint& constraint : constraints) {
    text += constraint.kind == Kind::key      ? "key"
            : constraint.kind == Kind::unique ? "unique"
                                              : "keyref to " + std::to_string(constraint.refers_to);
    text += " in " + constraint.scope.local + " selects " + to_string(constraint.selector);
    for (const Paths& field : constraint.fields) text += ", field " + to_string(field);
    text += "\n";
  }
  return text;
}

Model permissive_model() {
  Model model{{}, {Op::choice}};
  for (std::size_t i = 0; i <= branches.size(); ++i) model.start.operands.push_back(element(i));
  Expression content{Op::group, {repeat(model.start, 0, compiler::unbounded)}};
  for (const Name& name : attributes) {
    content.operands.push_back(
        optional({.op = Op::attribute, .value = Value::integer, .names = NameSet::of(name)}));
  }
  for (const Name& name : branches) model.rules.push_back({NameSet::of(name), content});
  model.rules.push_back({NameSet::of(leaf), {.op = Op::value, .value = Value::integer}});
  return model;
}

compiler::Grammar to_grammar(const Constraints& constraints) {
  compiler::Grammar grammar = to_grammar(permissive_model());
  for (const Constraint& constraint : constraints) {
    compiler::IdentityConstraint lowered{constraint.kind,
                                         std::to_string(grammar.constraints.size()),
                                         lower(constraint.selector, grammar.names)};
    for (const Paths& field : constraint.fields) {
      lowered.fields.push_back({to_string(field), lower(field, grammar.names)});
    }
    if (constraint.kind == Kind::key_reference) {
      lowered.refers_to = static_cast<ConstraintId>(constraint.refers_to);
    }
    const auto scope = std::ranges::find(branches, constraint.scope) - branches.begin();
    grammar.definitions[static_cast<DefinitionId>(scope)].constraints.push_back(
        grammar.constraints.add(lowered));
  }
  return grammar;
}

// ---- Documents ----

void grow(Node& root, Dice& dice) {
  std::vector<Node*> elements = elements_of(root);
  std::erase_if(elements, [](const Node* node) { return node->name == leaf; });
  Node& parent = *dice.pick(elements);
  const auto number = [&] { return dice.one_of({"1", "+1", "01", "2", " 2", "3", "4"}); };
  if (dice.percent(30)) {
    parent.attributes[dice.pick(attributes)] = number();
    return;
  }
  Node child{dice.percent(15) ? leaf : dice.pick(branches)};
  if (child.name == leaf) {
    child.children.push_back(Node::of_text(number()));
  } else if (dice.percent(20) && elements.size() < 20) {
    child = *dice.pick(elements);
  } else if (dice.percent(70)) {
    child.attributes[attributes[0]] = number();
  }
  parent.children.insert(parent.children.begin() + dice.below(parent.children.size() + 1), child);
}

// A document grows step by step, and a step that makes it invalid is tested and taken back.
void run(Seeds range, Engine engine, std::size_t documents) {
  std::size_t invalid = 0;
  for (unsigned seed = range.first; seed < range.end; ++seed) {
    Dice dice(seed);
    const Constraints constraints = random_constraints(dice);
    Subject subject(to_grammar(constraints), engine);
    Node valid_root;
    for (std::size_t step = 0; step < documents * 40; ++step) {
      if (step % 40 == 0) valid_root = {dice.pick(branches)};
      Node root = valid_root;
      grow(root, dice);
      const std::uint64_t writing = dice.below(UINT32_MAX);
      std::string xml;
      Judgement judgement;
      bool valid = false;
      const auto fails = [&] {
        Dice writer(writing);
        xml = write_xml(root, Style::random(writer), writer);
        judgement = subject.judge_in_chunks(xml, writer);
        valid = Definition::holds(constraints, root);
        return judgement.verdict != (valid ? HEDGE_VALID : HEDGE_INVALID);
      };
      if (fails()) {
        const auto has_values = [](Node* node) {
          return node->name != leaf || node->children.size();
        };
        shrink(root, [&] { return std::ranges::all_of(elements_of(root), has_values) && fails(); });
        ASSERT_FALSE(fails()) << "seed " << seed << "\n"
                              << to_string(constraints) << xml << "\n"
                              << judgement.errors;
      }
      if (valid) valid_root = std::move(root);
      invalid += valid ? 0 : 1;
    }
  }
  EXPECT_GT(invalid, (range.end - range.first) * documents * 2);
}

TEST(Identity, Tables) { run(seeds(100), Engine::tables, 2); }
TEST(Identity, GeneratedCode) { run(seeds(10), Engine::native, 5); }

}  // namespace
}  // namespace hedge::properties
