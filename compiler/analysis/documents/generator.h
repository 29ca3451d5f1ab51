// Builds elements from the patterns of a grammar: the smallest, the smallest that uses a chosen
// part of its content, or random ones. Counts stay numbers, and the operands of an interleave are
// built one by one, so the work follows the size of the result and not that of an automaton.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <random>
#include <span>
#include <vector>

#include "compiler/analysis/documents/document.h"
#include "compiler/analysis/documents/text_solver.h"

namespace hedge::compiler {

// One of the contents that an element can have: its declared one, or one that xsi:type names.
struct ContentModel {
  PatternId content;
  Spacing spacing;
  NameId xsi_type = none<NameId>;
};

std::vector<ContentModel> models_of(const Grammar& grammar, DefinitionId definition);

// A path through the operands of a content, from the whole down to one part.
struct Route {
  std::vector<PatternId> steps;
  Cost extra = 0;  // over the smallest instance of the content

  PatternId end() const { return steps.back(); }
};

// Asks for an instance of a content that uses the part at the end of a route. The rest of the
// instance is as small as possible.
struct Goal {
  std::span<const PatternId> route = {};
  std::uint64_t times = 1;
  NameId name = none<NameId>;  // of the element or the attribute
  const Literal* literal = nullptr;
  const Node* child = nullptr;
};

// The state of a run of random documents. Its numbers are the same on every platform.
class RandomSource {
 public:
  explicit RandomSource(std::uint64_t seed) : engine_(seed) {}

  std::uint64_t next() { return engine_(); }
  std::uint64_t below(std::uint64_t count) { return engine_() % count; }
  bool one_in(std::uint64_t count) { return below(count) == 0; }
  template <class Range>
  decltype(auto) pick(Range& items) {
    return items[below(items.size())];
  }

 private:
  std::mt19937_64 engine_;
};

// Lets a generator grow elements beyond the smallest, toward the parts that it has not yet used.
struct Growth {
  RandomSource& random;
  std::vector<bool>& used;  // by PatternId: all its leaves have been built
  Cost spare = 0;
  std::size_t depth = 0;
};

class Generator {
 public:
  // Without `xsi_types`, no element has an xsi:type attribute.
  Generator(const Grammar& grammar, TextSolver& texts, bool xsi_types = true);

  const Grammar& grammar() const { return grammar_; }
  TextSolver& texts() { return texts_; }

  Cost cost(PatternId pattern) const { return costs_[pattern]; }
  Cost cost(const ContentModel& model) const;  // of an element with it
  // Returns the cheapest route to each part that an instance can use, the cheapest routes first.
  const std::vector<Route>& routes(PatternId content);

  // An element with nothing in it yet. The name may be left to the generator.
  Node start(DefinitionId definition, const ContentModel& model, NameId name = none<NameId>) const;
  // Adds the attributes and children. They must cost less than the largest document.
  void fill(Node& element, const Goal& goal = {}, Growth* growth = nullptr);

  // Makes every later element with this content hold an element that the path selects, unless its
  // goal prevents that. Returns false if that is impossible or was required already.
  bool require(PatternId content, const IdentityPath& path);
  void drop_requirements() { required_.clear(); }

 private:
  using Routes = std::vector<const Route*>;

  void find_costs();
  Cost compute_cost(PatternId id);
  Cost value_cost(ValueTypeId type);
  std::vector<ContentModel> usable_models(DefinitionId definition) const;
  NameId choose_name(NameClassId names, RandomSource* random) const;

  ContentModel cheapest_model(DefinitionId definition) const;
  const Route* pending_through(PatternId id) const;

  void add(Node& parent, PatternId id, const Goal& goal, Growth* growth);
  void add_choice(Node& parent, PatternId id, const Goal& goal, Growth* growth);
  void add_all(Node& parent, const Pattern& pattern, const Goal& goal, Growth* growth);
  void add_repeat(Node& parent, PatternId id, const Goal& goal, Growth* growth);
  std::uint64_t add_pending_rounds(Node& parent, PatternId repeat, std::uint64_t room);
  void add_rounds(Node& parent, PatternId body, std::uint64_t rounds, const Goal& goal);
  void add_optional(Node& parent, PatternId id, const Goal& goal, Growth* growth);
  void add_attribute(Node& parent, const Pattern& attribute, const Goal& goal, Growth* growth);
  void add_element(Node& parent, DefinitionId definition, const Goal& goal, Growth* growth);
  Value choose_value(const Node& element, ValueTypeId type, const Goal& goal, Growth* growth);
  PatternId choose_operand(const Pattern& choice, Growth* growth);
  bool has_unused_leaf(PatternId id, Growth& growth) const;
  bool can_afford(Cost extra, const Growth& growth) const;

  const Grammar& grammar_;
  const Patterns& patterns_;
  TextSolver& texts_;
  bool xsi_types_;
  IndexVector<PatternId, Cost> costs_;
  std::map<PatternId, std::vector<Route>> routes_;
  std::map<PatternId, Routes> required_;  // by content
  Routes pending_;  // the required routes that the current element has yet to take
};

}  // namespace hedge::compiler
