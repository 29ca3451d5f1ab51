#include "compiler/automata/dfa/start_sets.h"

#include <algorithm>
#include <iterator>
#include <optional>

#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using tables::FormulaKind;
using Members = std::vector<std::size_t>;
using Relation = std::vector<std::vector<bool>>;

constexpr std::size_t most_sets = 32;
// More classes than this are not compared in pairs: each is taken to hold alone.
constexpr std::size_t most_compared = 128;

// For each slot that a formula restricts: bit 0 if the attribute may be absent, and bit i + 1 if
// it may be present by the slot's test i.
using Masks = std::map<NameId, std::uint64_t>;
constexpr std::uint64_t absent = 1;

std::uint64_t mask_of_test(std::size_t test) { return std::uint64_t{2} << (test % 63); }

class MaskFinder {
 public:
  MaskFinder(const Formulas& formulas, const ElementType& type)
      : formulas_(formulas), if_clear_(type.bit_count) {
    for (const AttributeSlot& slot : type.slots) {
      if_clear_[slot.present_bit] = {slot.key, absent};
      for (std::size_t i = 0; i < slot.tests.size(); ++i) {
        const std::uint32_t bit = slot.tests[i].failed_bit;
        if (bit != no_index) if_clear_[bit] = {slot.key, absent | mask_of_test(i)};
      }
    }
  }

  const Masks& find(FormulaId id) {
    if (const auto known = masks_.find(id); known != masks_.end()) return known->second;
    const Formula& formula = formulas_[id];
    Masks masks;
    if (formula.kind == FormulaKind::bit_clear) masks = {if_clear_[formula.bit]};
    if (formula.kind == FormulaKind::bit_set) masks = {{if_clear_[formula.bit].first, ~absent}};
    for (const FormulaId operand : formula.operands) {
      const Masks& part = find(operand);
      if (formula.kind == FormulaKind::all_of || operand == formula.operands[0]) {
        for (const auto& [name, mask] : part) masks.try_emplace(name, mask).first->second &= mask;
      } else {
        std::erase_if(masks, [&](const auto& entry) { return !part.contains(entry.first); });
        for (auto& [name, mask] : masks) mask |= part.at(name);
      }
    }
    return masks_[id] = std::move(masks);
  }

 private:
  const Formulas& formulas_;
  std::vector<std::pair<NameId, std::uint64_t>> if_clear_;  // by bit
  std::map<FormulaId, Masks> masks_;
};

// All sets whose members are related in pairs, unless there are too many.
std::optional<std::vector<Members>> cliques_of(const Relation& related) {
  std::vector<Members> cliques;
  for (std::size_t next = 0; next < related.size(); ++next) {
    for (std::size_t i = cliques.size(); i-- > 0;) {
      if (!std::ranges::all_of(cliques[i], [&](std::size_t m) { return related[next][m]; }))
        continue;
      Members larger = cliques[i];
      larger.push_back(next);
      cliques.push_back(std::move(larger));
    }
    cliques.push_back({next});
    if (cliques.size() > most_sets + related.size()) return std::nullopt;
  }
  return cliques;
}

}  // namespace

const StartSets::Summary& StartSets::summary(VariantId variant) {
  const auto [entry, added] = summaries_.try_emplace(variant);
  if (!added) return entry->second;
  const ElementType& type = hedge_.types[hedge_.variants[variant].type];
  Masks masks = MaskFinder(hedge_.formulas, type).find(hedge_.variants[variant].when);
  for (const AttributeSlot& slot : type.slots) {
    const std::uint64_t mask = masks.contains(slot.key) ? masks[slot.key] : ~std::uint64_t{0};
    Options& options = entry->second[slot.key] = {(mask & absent) != 0};
    for (std::size_t i = 0; i < slot.tests.size(); ++i) {
      if ((mask & mask_of_test(i)) == 0) continue;
      std::ranges::copy(slot.tests[i].values, std::back_inserter(options.values));
    }
  }
  return entry->second;
}

StartSets::Options StartSets::options(VariantId variant, NameId name) {
  const Summary& all = summary(variant);
  const NameId others =
      name == foreign_name ? name : grammar_.names.others(grammar_.names.space(name));
  for (const NameId key : {name, others, foreign_name}) {
    if (const auto entry = all.find(key); entry != all.end()) return entry->second;
  }
  return {};
}

bool StartSets::may_overlap(const Options& a, const Options& b) {
  for (const ValueTypeId one : a.values) {
    for (const ValueTypeId other : b.values) {
      if (one == other) return true;
      const auto [entry, added] = disjoint_.try_emplace(std::minmax(one, other));
      if (added) entry->second = grammar_.values.surely_disjoint(one, other);
      if (!entry->second) return true;
    }
  }
  return false;
}

bool StartSets::admits_needs(VariantId variant, VariantId needy) {
  return std::ranges::all_of(summary(needy), [&](const auto& entry) {
    return entry.second.may_lack || may_overlap(entry.second, options(variant, entry.first));
  });
}

bool StartSets::needs_no_more(VariantId variant, VariantId than) {
  return std::ranges::all_of(summary(variant), [&](const auto& entry) {
    return entry.second.may_lack || !options(than, entry.first).may_lack;
  });
}

bool StartSets::hold_together(VariantId a, VariantId b) const {
  const auto same_test = [](const AttributeTest& x, const AttributeTest& y) {
    return x.values == y.values;
  };
  const auto same_slot = [&](const AttributeSlot& x, const AttributeSlot& y) {
    return x.key == y.key && std::ranges::equal(x.tests, y.tests, same_test);
  };
  return hedge_.variants[a].when == hedge_.variants[b].when &&
         std::ranges::equal(hedge_.types[hedge_.variants[a].type].slots,
                            hedge_.types[hedge_.variants[b].type].slots, same_slot);
}

std::vector<std::vector<VariantId>> StartSets::find(const std::vector<VariantId>& variants) {
  std::vector<std::vector<VariantId>> classes;
  for (const VariantId variant : variants) {
    const auto same = std::ranges::find_if(
        classes, [&](const auto& members) { return hold_together(members[0], variant); });
    (same == classes.end() ? classes.emplace_back() : *same).push_back(variant);
  }
  if (classes.size() < 2 || classes.size() > most_compared) return classes;

  Relation overlap(classes.size(), std::vector<bool>(classes.size(), true));
  for (std::size_t i = 0; i < classes.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      overlap[i][j] = overlap[j][i] =
          admits_needs(classes[i][0], classes[j][0]) && admits_needs(classes[j][0], classes[i][0]);
    }
  }
  std::optional<std::vector<Members>> chosen = cliques_of(overlap);
  if (!chosen) {
    // Each class alone, and with those that a tag with just its needs would satisfy as well.
    chosen.emplace();
    for (std::size_t i = 0; i < classes.size(); ++i) {
      chosen->push_back({i});
      Members& likely = chosen->emplace_back();
      for (std::size_t j = 0; j < classes.size(); ++j) {
        if (overlap[i][j] && needs_no_more(classes[j][0], classes[i][0])) likely.push_back(j);
      }
    }
  }
  std::vector<std::vector<VariantId>> sets;
  for (const Members& members : *chosen) {
    std::vector<VariantId>& set = sets.emplace_back();
    for (const std::size_t i : members) set.insert(set.end(), classes[i].begin(), classes[i].end());
    std::ranges::sort(set);
  }
  sort_unique(sets);
  return sets;
}

}  // namespace hedge::compiler
