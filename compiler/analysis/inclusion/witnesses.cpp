#include "compiler/analysis/inclusion/witnesses.h"

#include <algorithm>

#include "compiler/analysis/documents/repair_identities.h"

namespace hedge::compiler {
namespace {

// A step is about one element. These are parts of the budget: for the documents up to the first
// witness, and for those after it.
constexpr std::size_t first_witness_share = 4;
constexpr std::size_t later_witnesses_share = 40;
constexpr std::size_t document_steps_per_pattern = 8;
constexpr std::size_t fewest_document_steps = 10'000;
constexpr std::size_t bytes_per_step = 32;
// A reference may need a larger document than the smallest, for something to point at.
constexpr int most_surroundings = 12;

}  // namespace

Witnesses::Witnesses(ComparedSchemas& schemas, std::size_t own)
    : schemas_(schemas),
      own_(own),
      most_steps_(fewest_document_steps +
                  schemas.share(first_witness_share, document_steps_per_pattern)) {}

Cost Witnesses::largest() const {
  return std::min(largest_document,
                  times(element_cost, most_steps_ - std::min(most_steps_, steps_)));
}

bool Witnesses::confirm(Node root, Cost cost, const WritingOptions& prolog) {
  const MergedGrammars& merged = schemas_.merged;
  repair_identities(root, schemas_.generator(), random_);
  const auto written_for = [&](std::size_t which) {
    WritingOptions writing = merged.sides[which].writing;
    writing.prefixes = merged.sides[merged.sides[0].was_literal ? 0 : 1].writing.prefixes;
    writing.entity = prolog.entity;
    writing.standalone = prolog.standalone;
    return write_document(root, merged.grammar, writing);
  };
  std::string text = written_for(own_);
  steps_ += 1 + text.size() / bytes_per_step;
  if (!schemas_.validators[own_](text).is_valid()) return false;
  rejection_ = schemas_.validators[1 - own_](
      schemas_.options.renamed.empty() ? text : written_for(1 - own_));
  if (!rejection_.is_invalid() && rejection_.verdict != HEDGE_MALFORMED) return false;
  if (!found()) {
    most_steps_ = steps_ + fewest_document_steps +
                  schemas_.share(later_witnesses_share, document_steps_per_pattern);
  }
  if (cost < cost_) {
    cost_ = cost;
    text_ = std::move(text);
    path_ = rejection_.path;
  }
  return true;
}

bool Witnesses::confirm_at(const Places& places, PlaceId place, const Node& element) {
  const Cost inside = cost_of(element) - (place == Places::document ? element_cost : 0);
  const Cost cost = plus(plus(places[place].outside, inside),
                         places[place].opening.attributes.size() * unusual_markup_cost);
  if (cost >= largest()) return false;
  if (confirm(places.surround(place, element), cost)) return true;
  if (!has_own_identity_rules()) return false;
  std::vector<bool> used(schemas_.merged.grammar.patterns.size());
  for (int i = 0; i <= most_surroundings && cost < largest(); ++i) {
    const auto surround = [&] {
      Growth growth{random_, used, element_cost * i};
      return places.surround(place, element, &growth);
    };
    Node root = build_and_repair(surround, schemas_.generator(), random_);
    const Cost grown = std::max(cost, cost_of(root));
    if (confirm(std::move(root), grown)) return true;
  }
  return false;
}

bool Witnesses::has_own_identity_rules() {
  if (!has_own_identity_rules_) {
    has_own_identity_rules_ =
        has_identity_rules(schemas_.merged.grammar, schemas_.merged.sides[own_].definitions,
                           schemas_.options.universe);
  }
  return *has_own_identity_rules_;
}

}  // namespace hedge::compiler
