#include "test/unit/properties/random_model.h"

#include <algorithm>
#include <iterator>

namespace hedge::properties {
namespace {

using compiler::unbounded;

// Some names start like others, and one is longer than a vector register.
const std::vector<Name> element_names = {
    {"", "a"},      {"", "ab"},     {"urn:1", "a"},
    {"urn:1", "b"}, {"urn:2", "a"}, {"urn:1", "a-name-that-is-longer-than-thirty-two-bytes"},
    {"", "c"},      {"", "é"}};
const std::vector<Name> attribute_names = {{"", "p"},      {"", "pq"},     {"", "r"}, {"", "s"},
                                           {"urn:1", "p"}, {"urn:2", "q"}, {"", "t"}};
const std::vector<Name> unmentioned_names = {
    {"", "z"}, {"urn:1", "z"}, {"urn:2", "z"}, {"urn:9", "a"}, {"urn:9", "p"}};
const std::vector<std::string> texts = {
    "",   " ",    "x",  " x\n", "y",  "y ", "1",  "+01", " 1 ",
    "-7", "true", "xy", "é€",   "<&", "0",  "1x", "  ",  "a text that is longer than 32 bytes: ]>"};

// The attribute names that a pattern may use. Operands of a group get disjoint shares.
struct Share {
  std::vector<Name> names;
  bool others = false;  // all names that are not in attribute_names
};

class ModelMaker {
 public:
  ModelMaker(const Features& features, Dice& dice) : features_(features), dice_(dice) {}

  Model model() {
    rule_count_ = dice_.between(2, 7);
    std::vector<Name> names = element_names;
    dice_.shuffle(names);
    const std::size_t distinct = features_.repeated_names ? dice_.between(1, 3) : rule_count_;
    Model model;
    for (rule_ = 0; rule_ < rule_count_; ++rule_) {
      const Share share{attribute_names, true};
      model.rules.push_back(
          {name_set(names[features_.repeated_names ? dice_.below(distinct) : rule_]),
           content(features_.attributes ? share : Share{}, 2)});
    }
    // Generated code starts inside the root, so the root is mostly a plain list.
    model.start = {Op::choice, {element(0), element(dice_.below(rule_count_))}};
    if (dice_.percent(70)) {
      model.rules.push_back({NameSet::of({"", "root"}), repeat(model.start, 1, unbounded)});
      model.start = element(rule_count_);
    }
    return model;
  }

 private:
  NameSet name_set(const Name& name) {
    if (!features_.wildcards || dice_.percent(70)) return NameSet::of(name);
    const Name& other = dice_.pick(element_names);
    return dice_.one_of<NameSet>({{{{name.uri, name.local}, {other.uri, other.local}}},
                                  {{{name.uri}}},
                                  {{{name.uri}}, {{other.uri, other.local}}},
                                  {{{}}},
                                  {{{}}, {{other.uri}, {name.uri, name.local}}}});
  }

  Value value() { return static_cast<Value>(dice_.below(value_count)); }

  std::vector<Share> split(const Share& share, std::size_t count) {
    std::vector<Share> parts(count);
    for (const Name& name : share.names) dice_.pick(parts).names.push_back(name);
    dice_.pick(parts).others = share.others;
    return parts;
  }

  Op sequence_op() {
    return features_.interleave && dice_.percent(35) ? Op::interleave : Op::group;
  }

  // A whole content, which is where a value may stand.
  Expression content(const Share& share, std::size_t depth) {
    if (depth > 0 && dice_.percent(20)) {
      return {Op::choice, {content(share, depth - 1), content(share, depth - 1)}};
    }
    if (depth > 0 && !share.names.empty() && dice_.percent(50)) {
      const std::vector<Share> parts = split(share, 2);
      return {sequence_op(), {attributes(parts[0], 2), content(parts[1], depth - 1)}};
    }
    if (features_.values && dice_.percent(is_last_rule() ? 70 : 20)) {
      return {.op = Op::value, .value = value()};
    }
    const Expression body = children(share, dice_.between(1, 3), false);
    return features_.text && dice_.percent(15) ? Expression{Op::interleave, {{Op::text}, body}}
                                               : body;
  }

  Expression attributes(const Share& share, std::size_t depth) {
    if (depth == 0 || share.names.size() < 2 || dice_.percent(30)) return attribute(share);
    if (dice_.percent(40)) {
      return {Op::choice, {attributes(share, depth - 1), attributes(share, depth - 1)}};
    }
    const std::vector<Share> parts = split(share, 2);
    return {sequence_op(), {attributes(parts[0], depth - 1), attributes(parts[1], depth - 1)}};
  }

  Expression attribute(const Share& share) {
    if (features_.wildcards && dice_.percent(20)) {
      return repeat(repeated_attributes(share), dice_.below(2), unbounded);
    }
    const Expression one = named_attribute(share);
    return dice_.percent(40) ? optional(one) : one;
  }

  Expression named_attribute(const Share& share) {
    if (share.names.empty()) return {};
    NameSet names = NameSet::of(dice_.pick(share.names));
    if (dice_.percent(10)) names.included.push_back(NameSet::of(share.names[0]).included[0]);
    return {.op = Op::attribute, .value = value(), .names = names};
  }

  Expression repeated_attributes(const Share& share) {
    if (dice_.percent(30))
      return {Op::choice, {named_attribute(share), repeated_attributes(share)}};
    if (!share.others) return named_attribute(share);
    NameSet names{{dice_.one_of<NameTest>({{}, {""}, {"urn:1"}})}};
    for (const Name& name : attribute_names) {
      if (std::ranges::count(share.names, name) == 0)
        names.excluded.push_back({name.uri, name.local});
    }
    return {.op = Op::attribute, .value = value(), .names = names};
  }

  // Where it may be left out, a child may be of any rule. Elsewhere it is mostly of a later one, so
  // that most rules have finite elements.
  Expression children(const Share& share, std::size_t depth, bool avoidable) {
    if (depth == 0) return leaf(share, avoidable);
    const std::size_t kind = dice_.below(10);
    if (kind < 1) return optional(children(share, depth - 1, true));
    if (kind < 4) return repetition(share, depth, avoidable);
    const std::size_t count = dice_.percent(10) ? dice_.between(4, 6) : dice_.between(2, 3);
    Expression joined{kind < 6 ? Op::choice : sequence_op()};
    for (const Share& part : split(share, count)) {
      joined.operands.push_back(children(joined.op == Op::choice ? share : part,
                                         dice_.below(count > 3 ? 2 : depth), avoidable));
    }
    return joined;
  }

  Expression repetition(const Share& share, std::size_t depth, bool avoidable) {
    const bool counted = features_.counters && dice_.percent(70);
    const std::uint64_t min = dice_.below(counted ? 4 : 2);
    const std::uint64_t max =
        counted && dice_.percent(85) ? min + dice_.one_of({0, 0, 1, 2, 3, 5}) : unbounded;
    Expression body = children({}, depth - 1, avoidable || min == 0);
    if (!counted && !share.names.empty() && dice_.percent(20)) {
      body = {Op::choice, {body, repeated_attributes(share)}};
    }
    return repeat(body, min, max);
  }

  Expression leaf(const Share& share, bool avoidable) {
    if (!share.names.empty() && dice_.percent(30)) {
      const Expression selector = named_attribute(share);
      return dice_.percent(50) ? optional({Op::group, {selector, leaf({}, true)}})
                               : attribute(share);
    }
    if (features_.text && dice_.percent(15)) return {Op::text};
    if (dice_.percent(avoidable ? 40 : 3)) return element(dice_.below(rule_count_));
    return is_last_rule() ? Expression{} : element(dice_.between(rule_ + 1, rule_count_ - 1));
  }

  bool is_last_rule() const { return rule_ + 1 == rule_count_; }

  const Features& features_;
  Dice& dice_;
  std::size_t rule_ = 0;
  std::size_t rule_count_ = 0;
};

class DocumentMaker {
 public:
  DocumentMaker(const Model& model, Dice& dice)
      : model_(model), dice_(dice), room_(dice.one_of({3, 10, 30})) {}

  void fill(const Expression& expression, Node& parent) {
    switch (expression.op) {
      case Op::empty: return;
      case Op::text:
      case Op::value: return parent.children.push_back(Node::of_text(text_for(expression.value)));
      case Op::attribute:
        parent.attributes[name_in(expression.names, attribute_names)] = text_for(expression.value);
        return;
      case Op::element: return add_element(model_.rules[expression.rule], parent);
      case Op::choice:
        return fill(room_ > 0 ? dice_.pick(expression.operands) : expression.operands[0], parent);
      case Op::repeat:
        for (std::uint64_t n = rounds(expression); n > 0; --n) fill(expression.operands[0], parent);
        return;
      case Op::group:
        for (const Expression& operand : expression.operands) fill(operand, parent);
        return;
      case Op::interleave: return interleave(expression, parent);
    }
  }

 private:
  std::string text_for(Value value) {
    std::string text = dice_.pick(texts);
    while (!accepts(value, text)) text = dice_.pick(texts);
    return text;
  }

  Name name_in(const NameSet& set, std::vector<Name> names) {
    names.insert(names.end(), unmentioned_names.begin(), unmentioned_names.end());
    names.insert(names.end(), {{"", "root"}, {"", "envelope"}});
    std::erase_if(names, [&](const Name& name) { return !set.contains(name); });
    return names.empty() ? unmentioned_names.front() : dice_.pick(names);
  }

  // The bounds are where counters go wrong.
  std::uint64_t rounds(const Expression& repeat) {
    if (room_ <= 0) return repeat.min;
    const std::uint64_t most = repeat.max == unbounded ? repeat.min + 3 : repeat.max;
    return dice_.one_of<std::uint64_t>({repeat.min, most, dice_.between(repeat.min, most)});
  }

  void add_element(const Rule& rule, Node& parent) {
    if (--room_ < -80) return;
    Node child{name_in(rule.names, element_names)};
    fill(rule.content, child);
    parent.children.push_back(std::move(child));
  }

  void interleave(const Expression& expression, Node& parent) {
    std::vector<Node> parts(expression.operands.size());
    std::vector<std::size_t> turns;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      fill(expression.operands[i], parts[i]);
      parent.attributes.merge(parts[i].attributes);
      turns.insert(turns.end(), parts[i].children.size(), i);
      std::ranges::reverse(parts[i].children);
    }
    dice_.shuffle(turns);
    for (const std::size_t i : turns) {
      parent.children.push_back(std::move(parts[i].children.back()));
      parts[i].children.pop_back();
    }
  }

  const Model& model_;
  Dice& dice_;
  int room_;  // elements, before it takes the shortest ways
};

void mutate_attributes(Node& node, Dice& dice) {
  if (node.attributes.empty() || dice.percent(40)) {
    const Name& name = dice.pick(dice.percent(80) ? attribute_names : unmentioned_names);
    node.attributes[name] = dice.pick(texts);
  } else if (dice.percent(50)) {
    dice.pick(node.attributes).second = dice.pick(texts);
  } else {
    node.attributes.erase(Name(dice.pick(node.attributes).first));
  }
}

void mutate_children(Node& node, const Node& donor, Dice& dice) {
  std::vector<Node>& children = node.children;
  const auto insert = [&](const Node& child) {
    Node copy = child;
    children.insert(children.begin() + dice.below(children.size() + 1), std::move(copy));
  };
  const std::size_t kind = dice.below(children.empty() ? 2 : 8);
  if (kind == 0) return insert(Node::of_text(dice.pick(texts)));
  if (kind == 1) return insert(donor);
  const auto chosen = children.begin() + dice.below(children.size());
  if (kind == 2) {
    std::swap(*chosen, dice.pick(children));
  } else if (kind == 3) {
    *chosen = chosen->is_text() ? Node::of_text(dice.pick(texts)) : Node(donor);
  } else if (kind < 6) {
    children.insert(chosen, Node(*chosen));
  } else {
    children.erase(chosen);
  }
}

}  // namespace

Features Features::random(Dice& dice) {
  return {dice.percent(60), dice.percent(70), dice.percent(50), dice.percent(35),
          dice.percent(50), dice.percent(50), dice.percent(60)};
}

Model random_model(const Features& features, Dice& dice) {
  return ModelMaker(features, dice).model();
}

Node random_document(const Model& model, Dice& dice) {
  Node document;
  DocumentMaker(model, dice).fill(model.start, document);
  return std::move(document.children.front());
}

void mutate(Node& root, Dice& dice) {
  const std::vector<Node*> elements = elements_of(root);
  Node& node = *dice.pick(elements);
  const std::size_t kind = dice.below(10);
  if (kind == 0) {
    node.name = dice.pick(dice.percent(80) ? element_names : unmentioned_names);
  } else if (kind < 4) {
    mutate_attributes(node, dice);
  } else {
    mutate_children(node, *dice.pick(elements), dice);
  }
}

}  // namespace hedge::properties
