// Each random document is built around a target, a part of the schema that none has used yet, and
// spends what size is left on more such parts. Tests: test/analysis/sample.test.
#include "compiler/analysis/sample/sample.h"

#include <algorithm>
#include <utility>

#include "compiler/analysis/documents/derived_grammars.h"
#include "compiler/analysis/documents/repair_identities.h"
#include "compiler/analysis/inclusion/identity_inclusion.h"
#include "compiler/analysis/sample/faults.h"
#include "compiler/grammar/pattern_walks.h"

namespace hedge::compiler {
namespace {

constexpr int most_draws = 60;
constexpr std::size_t fewest_spare_elements = 24;
constexpr std::size_t most_spare_elements = 2000;
constexpr Cost spare_for_a_near_miss = 12 * element_cost;

}  // namespace

Sampler::Sampler(SchemaView schema, std::uint64_t seed, std::size_t count,
                 std::span<const std::string> roots)
    : grammar_(reduce(roots.empty() ? with_declared_roots(schema.grammar)
                                    : with_roots(schema.grammar, roots))),
      texts_(grammar_.values),
      generator_(grammar_, texts_),
      validator_(schema),
      random_(seed),
      spare_(element_cost * std::clamp(8 * coverable() / std::max<std::size_t>(count, 1),
                                       fewest_spare_elements, most_spare_elements)),
      used_(grammar_.patterns.size()) {}

bool Sampler::has_identity_rules() const {
  return compiler::has_identity_rules(grammar_, all_definitions(grammar_), {.xsi_types = false});
}

std::optional<Node> Sampler::build_valid(const std::function<Node()>& build) {
  Node root = build_and_repair(build, generator_, random_);
  if (!validator_(write_document(root, grammar_)).is_valid()) return std::nullopt;
  return root;
}

std::optional<std::string> Sampler::smallest() {
  if (least_cost() >= largest_document) return std::nullopt;
  std::optional<Node> best = build_valid([&] {
    Node top{.name = foreign_name, .content = grammar_.start};
    generator_.fill(top);
    return std::move(top.children[0]);
  });
  if (best) return write_document(*best, grammar_);
  // Its references had nothing to point at, so a little more is tried.
  for (int i = 0; i < most_draws; ++i) {
    std::optional<Node> root = draw(element_cost * (i / 4));
    if (root && (!best || cost_of(*root) < cost_of(*best))) best = std::move(root);
  }
  return best ? std::optional(write_document(*best, grammar_)) : std::nullopt;
}

// The targets are children first, because they take the most room. Roots come last, because most of
// them also occur as children.
void Sampler::find_targets() {
  places_.emplace(generator_, grammar_.start);
  std::set<std::pair<PatternId, PatternId>> seen;
  std::vector<Target> ranks[3];
  IndexVector<PlaceId, bool> is_odd;
  for (const PlaceId id : places_->ids()) {
    const Place& place = (*places_)[id];
    const Opening& opening = place.opening;
    // An undeclared element with an xsi:type is valid, but no example of the schema.
    is_odd.add(id != Places::document &&
               (is_odd[place.parent] || (opening.model.xsi_type != none<NameId> &&
                                         grammar_.names.is_wildcard(opening.name))));
    for (const Route& route : generator_.routes(opening.model.content)) {
      const Pattern& leaf = grammar_.patterns[route.end()];
      const Cost cost =
          plus(plus(place.outside, generator_.cost(opening.model.content)), route.extra);
      const bool needs_type =
          leaf.kind == PatternKind::element &&
          grammar_.definitions[leaf.definition].content == not_allowed_pattern &&
          !grammar_.name_classes[grammar_.definitions[leaf.definition].names].is_finite(
              grammar_.names);
      if (is_odd[id] || !leaf.operands.empty() || cost >= largest_document ||
          (needs_type && cost > least_cost()) ||
          !seen.emplace(id == Places::document ? grammar_.start : empty_pattern, route.end())
               .second) {
        continue;
      }
      ranks[id == Places::document              ? 2
            : leaf.kind == PatternKind::element ? 0
                                                : 1]
          .push_back({id, &route});
    }
  }
  for (std::vector<Target>& rank : ranks) {
    for (std::size_t i = rank.size(); i > 1; --i) std::swap(rank[i - 1], rank[random_.below(i)]);
    targets_.insert(targets_.end(), rank.begin(), rank.end());
  }
}

Sampler::Target Sampler::next_target() {
  while (next_target_ < targets_.size()) {
    const Target target = targets_[next_target_++];
    const PatternId leaf = target.route->end();
    const DefinitionId child = grammar_.patterns[leaf].definition;
    if (child == none<DefinitionId> ? !used_[index_of(leaf)] : !covered_.contains(child))
      return target;
  }
  return random_.pick(targets_);
}

std::optional<Node> Sampler::draw(Cost spare) {
  if (!places_) find_targets();
  if (targets_.empty()) return std::nullopt;
  const Target target = next_target();
  const std::vector<bool> used_before = used_;
  return build_valid([&] {
    used_ = used_before;
    Growth growth{random_, used_, spare};
    Node element = start_element((*places_)[target.place].opening);
    generator_.fill(element, {.route = target.route->steps}, &growth);
    return places_->surround(target.place, std::move(element), &growth);
  });
}

void Sampler::record_coverage(const Node& node) {
  if (!node.is_text()) covered_.insert(node.definition);
  for (const Node& child : node.children) record_coverage(child);
}

std::optional<std::string> Sampler::next_valid() {
  for (int i = 0; i < most_draws; ++i) {
    // A smaller document has fewer keys to get right.
    const std::optional<Node> root = draw(spare_ >> (i % 6));
    if (!root) continue;
    record_coverage(*root);
    return write_document(*root, grammar_);
  }
  return smallest();
}

std::optional<std::string> Sampler::next_invalid() {
  for (int i = 0; i < most_draws; ++i) {
    const std::optional<Node> valid = draw(spare_for_a_near_miss);
    if (!valid) continue;
    record_coverage(*valid);
    // The kinds take turns, and one that this document has no room for passes.
    for (std::size_t tries = 0; tries < 3 * fault_kind_count; ++tries) {
      Node root = *valid;
      const std::size_t kind = (faults_made_ + tries / 3) % fault_kind_count;
      const std::optional<std::string> fault = make_fault(root, kind, grammar_, random_);
      if (!fault) continue;
      std::string text = write_document(root, grammar_, {.comment = "Invalid: " + *fault});
      const ValidationResult result = validator_(text);
      // After some faults the validator cannot find its way back, and reports more.
      if (!result.is_invalid() || (result.error_count > 1 && i < most_draws / 2)) continue;
      ++faults_made_;
      return text;
    }
  }
  return std::nullopt;
}

}  // namespace hedge::compiler
