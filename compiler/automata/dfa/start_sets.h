// Predicts which variants of the candidate types one start tag may satisfy together. The prediction
// goes by the attributes that each variant requires and forbids. It need not be exact: a set that
// cannot occur costs a few states, and a set that is missing is a gap, which is slow but correct.
#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "compiler/automata/hedge/hedge_automaton.h"

namespace hedge::compiler {

class StartSets {
 public:
  StartSets(const Grammar& grammar, const HedgeAutomaton& hedge)
      : grammar_(grammar), hedge_(hedge) {}

  // Each set is sorted, as the variants must be.
  std::vector<std::vector<VariantId>> find(const std::vector<VariantId>& variants);

 private:
  // What a variant allows of one attribute.
  struct Options {
    bool may_lack = true;
    std::vector<ValueTypeId> values = {};
    bool operator==(const Options&) const = default;
  };
  using Summary = std::map<NameId, Options>;

  const Summary& summary(VariantId variant);
  Options options(VariantId variant, NameId name);
  bool may_overlap(const Options& a, const Options& b);
  bool admits_needs(VariantId variant, VariantId needy);
  bool needs_no_more(VariantId variant, VariantId than);
  bool hold_together(VariantId a, VariantId b) const;

  const Grammar& grammar_;
  const HedgeAutomaton& hedge_;
  std::map<VariantId, Summary> summaries_;
  std::map<std::pair<ValueTypeId, ValueTypeId>, bool> disjoint_;
};

}  // namespace hedge::compiler
