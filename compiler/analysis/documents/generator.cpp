#include "compiler/analysis/documents/generator.h"

#include <algorithm>
#include <deque>
#include <iterator>
#include <set>
#include <unordered_set>
#include <utility>

#include "compiler/analysis/values/likely_texts.h"
#include "compiler/analysis/values/value_texts.h"
#include "compiler/grammar/pattern_walks.h"

namespace hedge::compiler {
namespace {

// A reference needs an ID to point at, and an entity name a declaration.
constexpr Cost reference_cost = 2 * attribute_cost;
// Past this many rounds, a repeat is filled with copies even in a random document.
constexpr std::uint64_t most_random_rounds = 200;
constexpr std::size_t deepest_growth = 8;

Goal deeper(Goal goal) {
  goal.route = goal.route.subspan(1);
  return goal;
}

// Whether the goal leads on into the operands of the pattern at hand.
bool leads_on(const Goal& goal) { return goal.route.size() > 1; }

// A shuffle that keeps the order within each operand.
void shuffle_into(std::vector<Node>& children, std::vector<std::deque<Node>> parts,
                  RandomSource& random) {
  std::erase_if(parts, [](const auto& part) { return part.empty(); });
  while (!parts.empty()) {
    const auto part = parts.begin() + static_cast<std::ptrdiff_t>(random.below(parts.size()));
    children.push_back(std::move(part->front()));
    part->pop_front();
    if (part->empty()) parts.erase(part);
  }
}

// Half of the time, a constant of one of the element's assertions, or else of any. A random text
// would hardly ever satisfy `@kind = 'book'`.
std::optional<Literal> asserted_constant(const Grammar& grammar, const Node& element,
                                         RandomSource& random) {
  if (grammar.assertions.empty() || element.definition == none<DefinitionId> || random.one_in(2))
    return std::nullopt;
  const std::vector<AssertionId>& own = grammar.definitions[element.definition].assertions;
  const AssertionId id = own.empty()
                             ? static_cast<AssertionId>(random.below(grammar.assertions.size()))
                             : random.pick(own);
  const std::vector<std::string> constants = constants_in(grammar.assertions[id].test.text);
  if (constants.empty()) return std::nullopt;
  return Literal{random.pick(constants)};
}

}  // namespace

std::vector<ContentModel> models_of(const Grammar& grammar, DefinitionId id) {
  const Definition& definition = grammar.definitions[id];
  std::vector<ContentModel> models{{definition.content, definition.spacing}};
  if (definition.selector == none<SelectorId>) return models;
  for (const NamedContent& named : grammar.selectors[definition.selector]) {
    models.push_back({named.content, Spacing::any, named.type_name});
  }
  return models;
}

Generator::Generator(const Grammar& grammar, TextSolver& texts, bool xsi_types)
    : grammar_(grammar),
      patterns_(grammar.patterns),
      texts_(texts),
      xsi_types_(xsi_types),
      costs_(grammar.patterns.size(), impossible) {
  find_costs();
}

std::vector<ContentModel> Generator::usable_models(DefinitionId id) const {
  const Definition& definition = grammar_.definitions[id];
  if (grammar_.name_classes[definition.names].empty()) return {};
  if (!xsi_types_) return {{definition.content, definition.spacing}};
  return models_of(grammar_, id);
}

// A fixed point: costs only fall, and a pattern is looked at again when one of its operands has
// become cheaper.
void Generator::find_costs() {
  IndexVector<PatternId, std::vector<PatternId>> users(patterns_.size());
  std::deque<PatternId> work;
  for (const PatternId id : patterns_.ids()) {
    work.push_back(id);
    for (const PatternId operand : patterns_[id].operands) users[operand].push_back(id);
    if (patterns_[id].kind != PatternKind::element) continue;
    for (const ContentModel& model : usable_models(patterns_[id].definition))
      users[model.content].push_back(id);
  }
  IndexVector<PatternId, bool> waiting(patterns_.size(), true);
  for (; !work.empty(); work.pop_front()) {
    const PatternId id = work.front();
    waiting[id] = false;
    const Cost cost = compute_cost(id);
    if (cost >= costs_[id]) continue;
    costs_[id] = cost;
    for (const PatternId user : users[id]) {
      if (!waiting[user]) work.push_back(user);
      waiting[user] = true;
    }
  }
}

Cost Generator::value_cost(ValueTypeId type) {
  const Roles roles = roles_of(grammar_.values, type);
  return plus(texts_.smallest(type).cost, roles.reference || roles.entity ? reference_cost : 0);
}

Cost Generator::cost(const ContentModel& model) const {
  return plus(costs_[model.content],
              element_cost + (model.xsi_type == none<NameId> ? 0 : unusual_markup_cost));
}

Cost Generator::compute_cost(PatternId id) {
  const Pattern& pattern = patterns_[id];
  Cost total = impossible;
  switch (pattern.kind) {
    case PatternKind::not_allowed: return impossible;
    case PatternKind::some_text: return text_cost;
    case PatternKind::value: return value_cost(pattern.value);
    case PatternKind::attribute:
      if (grammar_.name_classes[pattern.names].empty()) return impossible;
      return plus(attribute_cost, value_cost(pattern.value));
    case PatternKind::element:
      for (const ContentModel& model : usable_models(pattern.definition))
        total = std::min(total, cost(model));
      return total;
    case PatternKind::choice:
      for (const PatternId operand : pattern.operands) total = std::min(total, costs_[operand]);
      return total;
    case PatternKind::repeat: return times(costs_[pattern.operands[0]], pattern.min);
    default:
      total = 0;
      for (const PatternId operand : pattern.operands) total = plus(total, costs_[operand]);
      return total;
  }
}

const std::vector<Route>& Generator::routes(PatternId content) {
  const auto [entry, added] = routes_.try_emplace(content);
  std::vector<Route>& routes = entry->second;
  if (!added || costs_[content] == impossible) return routes;
  std::multimap<Cost, std::vector<PatternId>> work{{0, {content}}};
  std::unordered_set<PatternId> seen;
  while (!work.empty()) {
    auto next = work.extract(work.begin());
    const PatternId id = next.mapped().back();
    if (!seen.insert(id).second) continue;
    const Route& route = routes.emplace_back(Route{std::move(next.mapped()), next.key()});
    const Pattern& pattern = patterns_[id];
    const bool may_avoid = pattern.kind == PatternKind::choice ||
                           (pattern.kind == PatternKind::repeat && pattern.min == 0);
    for (const PatternId operand : pattern.operands) {
      if (costs_[operand] == impossible) continue;
      const Cost extra = plus(route.extra, may_avoid ? costs_[operand] - costs_[id] : 0);
      work.emplace(extra, route.steps)->second.push_back(operand);
    }
  }
  return routes;
}

// A class that is not empty holds one of its own flips. Plain names are preferred to wildcards.
NameId Generator::choose_name(NameClassId names, RandomSource* random) const {
  std::vector<NameId> members;
  std::ranges::copy_if(grammar_.name_classes[names].flips, std::back_inserter(members),
                       [&](NameId name) { return has_name(grammar_, names, name); });
  std::ranges::stable_partition(members,
                                [&](NameId name) { return !grammar_.names.is_wildcard(name); });
  return random != nullptr ? random->pick(members) : members[0];
}

Node Generator::start(DefinitionId definition, const ContentModel& model, NameId name) const {
  if (name == none<NameId>) name = choose_name(grammar_.definitions[definition].names, nullptr);
  return {name, definition, model.content, model.xsi_type};
}

ContentModel Generator::cheapest_model(DefinitionId definition) const {
  return std::ranges::min(usable_models(definition), {},
                          [&](const ContentModel& model) { return cost(model); });
}

// A search by breadth for the nearest element that the path selects.
bool Generator::require(PatternId content, const IdentityPath& path) {
  struct Visit {
    PatternId content;
    std::size_t steps_taken;
    std::size_t parent;  // among the visits
    const Route* route;  // in the parent's content
  };
  std::vector<Visit> visits{{content, 0, 0, nullptr}};
  std::set<std::pair<PatternId, std::size_t>> seen{{content, 0}};
  std::size_t at = 0;
  for (; at < visits.size() && visits[at].steps_taken < path.steps.size(); ++at) {
    const std::size_t taken = visits[at].steps_taken;
    const NameClass test = NameClass::of(path.steps[taken]);
    for (const Route& route : routes(visits[at].content)) {
      const DefinitionId child = patterns_[route.end()].definition;
      if (child == none<DefinitionId> || route.extra >= largest_document) continue;
      const PatternId inner = cheapest_model(child).content;
      const auto visit = [&](std::size_t steps) {
        if (seen.emplace(inner, steps).second) visits.push_back({inner, steps, at, &route});
      };
      const NameId name = choose_name(grammar_.definitions[child].names, nullptr);
      if (test.contains(name, grammar_.names)) visit(taken + 1);
      if (path.any_depth && taken == 0) visit(0);
    }
  }
  bool is_new = false;
  for (; at != 0 && at < visits.size(); at = visits[at].parent) {
    Routes& known = required_[visits[visits[at].parent].content];
    if (std::ranges::count(known, visits[at].route) != 0) continue;
    known.push_back(visits[at].route);
    is_new = true;
  }
  return is_new;
}

const Route* Generator::pending_through(PatternId id) const {
  const auto found = std::ranges::find_if(
      pending_, [&](const Route* route) { return std::ranges::count(route->steps, id) != 0; });
  return found == pending_.end() ? nullptr : *found;
}

// A content's required routes do not apply within itself, or a recursive content would never end.
void Generator::fill(Node& element, const Goal& goal, Growth* growth) {
  auto own = required_.extract(element.content);
  Routes outer = std::exchange(pending_, own ? own.mapped() : Routes());
  add(element, element.content, goal, growth);
  pending_ = std::move(outer);
  required_.insert(std::move(own));
}

void Generator::add(Node& parent, PatternId id, const Goal& goal, Growth* growth) {
  const Pattern& pattern = patterns_[id];
  if (growth != nullptr && pattern.operands.empty()) growth->used[index_of(id)] = true;
  switch (pattern.kind) {
    case PatternKind::text:
    case PatternKind::some_text:
      if (id == some_text_pattern || !goal.route.empty() ||
          (growth != nullptr && growth->random.one_in(2))) {
        parent.children.push_back({.optional = id == text_pattern, .text = {.literal = {"text"}}});
        if (goal.literal != nullptr) parent.children.back().text.literal = *goal.literal;
      }
      return;
    case PatternKind::value:
      return parent.children.push_back({.text = choose_value(parent, pattern.value, goal, growth)});
    case PatternKind::attribute: return add_attribute(parent, pattern, goal, growth);
    case PatternKind::element:
      std::erase_if(pending_, [&](const Route* route) { return route->end() == id; });
      return add_element(parent, pattern.definition, goal, growth);
    case PatternKind::choice: return add_choice(parent, id, goal, growth);
    case PatternKind::repeat: return add_repeat(parent, id, goal, growth);
    default: return add_all(parent, pattern, goal, growth);
  }
}

Value Generator::choose_value(const Node& element, ValueTypeId type, const Goal& goal,
                              Growth* growth) {
  if (goal.literal != nullptr) return {type, *goal.literal};
  if (growth != nullptr) {
    const std::optional<Literal> constant = asserted_constant(grammar_, element, growth->random);
    if (constant && texts_.accepts(type, *constant)) return {type, *constant};
    if (auto literal = random_text(grammar_.values, {&type, 1}, growth->random.next()))
      return {type, *literal};
  }
  return {type, texts_.smallest(type).literal};
}

void Generator::add_attribute(Node& parent, const Pattern& attribute, const Goal& goal,
                              Growth* growth) {
  const NameId name =
      goal.name != none<NameId>
          ? goal.name
          : choose_name(attribute.names, growth != nullptr ? &growth->random : nullptr);
  // A repeat may come to one name twice.
  if (std::ranges::count(parent.attributes, name, &Attribute::name) != 0) return;
  parent.attributes.push_back({name, choose_value(parent, attribute.value, goal, growth)});
}

void Generator::add_element(Node& parent, DefinitionId definition, const Goal& goal,
                            Growth* growth) {
  if (goal.child != nullptr) return parent.children.push_back(*goal.child);
  NameId name = goal.name;
  if (growth != nullptr && name == none<NameId>) {
    name = choose_name(grammar_.definitions[definition].names, &growth->random);
  }
  Node element = start(definition, cheapest_model(definition), name);
  if (growth != nullptr) ++growth->depth;
  fill(element, {}, growth);
  if (growth != nullptr) --growth->depth;
  parent.children.push_back(std::move(element));
}

// Attributes and values are free: no recursion goes through them.
bool Generator::can_afford(Cost extra, const Growth& growth) const {
  return extra < element_cost / 2 || (extra <= growth.spare && growth.depth < deepest_growth);
}

bool Generator::has_unused_leaf(PatternId id, Growth& growth) const {
  if (id == empty_pattern || growth.used[index_of(id)] || costs_[id] >= largest_document)
    return false;
  const std::vector<PatternId>& operands = patterns_[id].operands;
  if (operands.empty() || std::ranges::any_of(operands, [&](PatternId operand) {
        return has_unused_leaf(operand, growth);
      })) {
    return true;
  }
  growth.used[index_of(id)] = true;
  return false;
}

PatternId Generator::choose_operand(const Pattern& choice, Growth* growth) {
  const PatternId smallest =
      *std::ranges::min_element(choice.operands, {}, [&](PatternId id) { return costs_[id]; });
  if (growth == nullptr) return smallest;
  std::vector<PatternId> affordable;
  std::vector<PatternId> fresh;
  for (const PatternId operand : choice.operands) {
    if (!can_afford(costs_[operand] - costs_[smallest], *growth)) continue;
    affordable.push_back(operand);
    if (has_unused_leaf(operand, *growth)) fresh.push_back(operand);
  }
  const bool leave_out = smallest == empty_pattern && !growth->random.one_in(3);
  const PatternId chosen = !fresh.empty() && !growth->random.one_in(8) ? growth->random.pick(fresh)
                           : leave_out                                 ? smallest
                                       : growth->random.pick(affordable);
  growth->spare -= std::min(costs_[chosen] - costs_[smallest], growth->spare);
  return chosen;
}

void Generator::add_choice(Node& parent, PatternId id, const Goal& goal, Growth* growth) {
  if (leads_on(goal)) return add(parent, goal.route[1], deeper(goal), growth);
  if (const Route* pending = pending_through(id)) {
    return add(parent, std::ranges::find(pending->steps, id)[1], {}, growth);
  }
  const Pattern& choice = patterns_[id];
  const PatternId chosen = choose_operand(choice, growth);
  if (choice.operands[0] == empty_pattern) return add_optional(parent, chosen, {}, growth);
  add(parent, chosen, {}, growth);
}

// If the pattern gives a single attribute or child, that is marked as one that can go again.
void Generator::add_optional(Node& parent, PatternId id, const Goal& goal, Growth* growth) {
  const std::size_t attributes = parent.attributes.size();
  const std::size_t children = parent.children.size();
  add(parent, id, goal, growth);
  if (parent.attributes.size() + parent.children.size() != attributes + children + 1) return;
  if (parent.attributes.size() > attributes) parent.attributes.back().optional = true;
  if (parent.children.size() > children) parent.children.back().optional = true;
}

void Generator::add_all(Node& parent, const Pattern& pattern, const Goal& goal, Growth* growth) {
  const bool shuffles = growth != nullptr && pattern.kind == PatternKind::interleave;
  std::vector<std::deque<Node>> parts;
  bool is_pending = leads_on(goal);
  std::size_t left = pattern.operands.size();
  for (const PatternId operand : pattern.operands) {
    const bool is_goal = is_pending && operand == goal.route[1];
    is_pending &= !is_goal;
    // An operand with nothing new gets only a share of the spare size, to leave some for the later
    // ones.
    Cost held_back = 0;
    if (growth != nullptr && !is_goal && !has_unused_leaf(operand, *growth)) {
      held_back = growth->spare -
                  std::min(growth->spare, growth->random.below(3 * (growth->spare / left) + 1));
      growth->spare -= held_back;
    }
    const auto before = static_cast<std::ptrdiff_t>(parent.children.size());
    add(parent, operand, is_goal ? deeper(goal) : Goal{}, growth);
    if (growth != nullptr) growth->spare += held_back;
    --left;
    if (!shuffles) continue;
    parts.emplace_back(std::make_move_iterator(parent.children.begin() + before),
                       std::make_move_iterator(parent.children.end()));
    parent.children.erase(parent.children.begin() + before, parent.children.end());
  }
  if (shuffles) shuffle_into(parent.children, std::move(parts), growth->random);
}

void Generator::add_rounds(Node& parent, PatternId body, std::uint64_t rounds, const Goal& goal) {
  if (rounds == 0) return;
  const std::size_t before = parent.children.size();
  add(parent, body, goal, nullptr);
  const std::size_t after = parent.children.size();
  if (after == before + 1) parent.children.back().copies *= rounds;
  if (after <= before + 1) return;
  parent.children.reserve(before + (after - before) * rounds);
  for (std::size_t i = before; i < before + (after - before) * (rounds - 1); ++i) {
    parent.children.push_back(parent.children[i]);
  }
}

// Returns how many it has added.
std::uint64_t Generator::add_pending_rounds(Node& parent, PatternId repeat, std::uint64_t room) {
  std::uint64_t rounds = 0;
  for (const Route* pending; rounds < room && (pending = pending_through(repeat)) != nullptr;
       ++rounds) {
    add(parent, patterns_[repeat].operands[0], {}, nullptr);
    std::erase(pending_, pending);
  }
  return rounds;
}

void Generator::add_repeat(Node& parent, PatternId id, const Goal& goal, Growth* growth) {
  const Pattern& repeat = patterns_[id];
  const PatternId body = repeat.operands[0];
  std::uint64_t rounds = 0;
  if (leads_on(goal)) {
    Goal inner = deeper(goal);
    std::uint64_t room = 1;  // how often one round can reach the goal
    for (const PatternId step : inner.route.first(inner.route.size() - 1)) {
      if (patterns_[step].kind == PatternKind::repeat) room = times(room, patterns_[step].max);
    }
    inner.times = std::min(goal.times, room);
    rounds = std::min((goal.times - 1) / inner.times + 1, repeat.max);
    if (rounds == 1) add(parent, body, inner, growth);
    if (rounds > 1) add_rounds(parent, body, rounds, inner);
  }
  rounds += add_pending_rounds(parent, id, repeat.max - rounds);
  if (growth == nullptr || repeat.min > most_random_rounds) {
    return add_rounds(parent, body, repeat.min - std::min(rounds, repeat.min), {});
  }
  for (; rounds < repeat.min; ++rounds) add(parent, body, {}, growth);
  for (; rounds < std::min(repeat.max, most_random_rounds) && can_afford(costs_[body], *growth);
       ++rounds) {
    if (has_unused_leaf(body, *growth) ? growth->random.one_in(16) : growth->random.one_in(2))
      break;
    growth->spare -= std::min(costs_[body], growth->spare);
    add_optional(parent, body, {}, growth);
  }
}

}  // namespace hedge::compiler
