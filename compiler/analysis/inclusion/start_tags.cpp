#include "compiler/analysis/inclusion/start_tags.h"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

using tables::FormulaKind;

// In a layer wider than this, a vertex is dropped if another leaves fewer counterparts, even if
// that one costs more. The witness may then not be the smallest.
constexpr std::size_t width_for_smallest = 64;
constexpr std::size_t most_vertices = 4096;

// What deciding one attribute does to the bits of one type.
struct Effect {
  bool rules_out = false;
  std::map<std::uint32_t, bool> bits = {};
  std::unordered_map<FormulaId, FormulaId> results = {};
};

struct Option {
  Attribute attribute;
  Cost cost;
  std::vector<Effect> effects;  // for each type
};

// For each variant of each type its formula, and then those of its conditions.
using Residue = std::vector<FormulaId>;

struct Vertex {
  TagVertexId id;
  Cost cost;
};

using Layer = std::map<Residue, Vertex>;

class Diagram {
 public:
  Diagram(Threads& threads, TypeId own, const std::vector<TypeId>& counterparts, Detail detail,
          std::size_t budget, bool needs_counterpart)
      : threads_(threads),
        hedge_(threads.hedge()),
        names_(threads.grammar().names),
        detail_(detail),
        budget_(budget),
        needs_counterpart_(needs_counterpart) {
    types_.push_back(own);
    types_.insert(types_.end(), counterparts.begin(), counterparts.end());
  }

  StartTags run() {
    find_keys();
    Layer layer{{first_residue(), {result_.edges.add({}), 0}}};
    std::vector<Option> nothing{absence(0)};
    layer = advance(layer, nothing, 0);
    for (std::size_t i = 0; i < decided_.size() && result_.trouble == StartTags::Trouble::nothing;
         ++i) {
      std::vector<Option> options = options_for(i);
      layer = advance(layer, options, i + 1);
    }
    for (const auto& [residue, vertex] : layer) add_tag(residue, vertex);
    return std::move(result_);
  }

 private:
  struct Entry {
    std::size_t type;  // in types_
    VariantId variant;
    std::size_t first;  // in a residue
    std::size_t size;
  };

  // The steps that can set a slot's bits. Step n decides the nth attribute, and step 0 none.
  struct Uses {
    std::size_t first = 0;
    std::size_t last = 0;
  };

  const AttributeSlot* slot_for(TypeId type, NameId name) const {
    const std::vector<AttributeSlot>& slots = hedge_.types[type].slots;
    for (const NameId key :
         {name, name == foreign_name ? name : names_.others(names_.space(name)), foreign_name}) {
      const auto slot = std::ranges::lower_bound(slots, key, {}, &AttributeSlot::key);
      if (slot != slots.end() && slot->key == key) return slot->tests.empty() ? nullptr : &*slot;
    }
    return nullptr;
  }

  void find_keys() {
    for (const TypeId type : types_) {
      for (const AttributeSlot& slot : hedge_.types[type].slots) result_.keys.push_back(slot.key);
    }
    sort_unique(result_.keys);
    for (const NameId key : result_.keys) {
      if (slot_for(types_[0], key) == nullptr || threads_.hides(types_[0], key)) continue;
      // Under a wildcard, a separate attribute may fail each test.
      const bool repeats = names_.is_wildcard(key) && detail_ == Detail::least_accepted;
      const std::size_t count = repeats ? std::max<std::size_t>(tests_of(key, 1).size(), 1) : 1;
      for (const TypeId type : types_) {
        const std::size_t first = decided_.size() + 1;
        uses_.try_emplace(slot_for(type, key), Uses{first, first}).first->second.last =
            first + count - 1;
      }
      decided_.insert(decided_.end(), count, key);
    }
    closing_.resize(decided_.size() + 1);
    joining_.resize(decided_.size() + 1);
    first_steps_.resize(types_.size());
    for (std::size_t i = 0; i < types_.size(); ++i) {
      for (const AttributeSlot& slot : hedge_.types[types_[i]].slots) {
        closing_[uses_[&slot].last].emplace_back(i, &slot);
        note_first_step(i, slot.present_bit, uses_[&slot].first);
        for (const AttributeTest& test : slot.tests)
          note_first_step(i, test.failed_bit, uses_[&slot].first);
      }
    }
    result_.work += result_.keys.size() * types_.size();
  }

  void note_first_step(std::size_t type, std::uint32_t bit, std::size_t step) {
    std::size_t& first = first_steps_[type].try_emplace(bit, step).first->second;
    first = std::min(first, step);
  }

  // The first step that can change the formula.
  std::size_t first_step(std::size_t type, FormulaId id,
                         std::unordered_map<FormulaId, std::size_t>& known) {
    const Formula& formula = hedge_.formulas[id];
    if (formula.operands.empty()) return first_steps_[type][formula.bit];
    if (const auto found = known.find(id); found != known.end()) return found->second;
    std::size_t first = decided_.size();
    for (const FormulaId operand : formula.operands)
      first = std::min(first, first_step(type, operand, known));
    return known[id] = first;
  }

  // Each operand of a conjunction joins the residue at its first step.
  void put_off(std::size_t type, FormulaId id, std::size_t position,
               std::unordered_map<FormulaId, std::size_t>& known) {
    const Formula& formula = hedge_.formulas[id];
    if (formula.kind != FormulaKind::all_of) {
      return joining_[id == formula_false ? 0 : first_step(type, id, known)][position].push_back(
          id);
    }
    for (const FormulaId operand : formula.operands) put_off(type, operand, position, known);
  }

  Residue first_residue() {
    Residue residue;
    for (std::size_t type = 0; type < types_.size(); ++type) {
      std::unordered_map<FormulaId, std::size_t> known;
      for (const VariantId variant : hedge_.types[types_[type]].variants) {
        const std::vector<FormulaId>& conditions = threads_.nfa().entries[variant].conditions;
        entries_.push_back({type, variant, residue.size(), conditions.size() + 1});
        put_off(type, hedge_.variants[variant].when, residue.size(), known);
        residue.push_back(formula_true);
        residue.insert(residue.end(), conditions.begin(), conditions.end());
      }
    }
    return residue;
  }

  ValueTypeId type_of(const AttributeTest& test) { return threads_.texts().any_of(test.values); }

  // The value types that the types from `first` on test this attribute with, sorted.
  std::vector<ValueTypeId> tests_of(NameId key, std::size_t first, std::size_t end = SIZE_MAX) {
    std::vector<ValueTypeId> tests;
    for (std::size_t i = first; i < std::min(end, types_.size()); ++i) {
      const AttributeSlot* slot = slot_for(types_[i], key);
      if (slot == nullptr) continue;
      for (const AttributeTest& test : slot->tests) tests.push_back(type_of(test));
    }
    sort_unique(tests);
    return tests;
  }

  // Clears the bits of the slots that no attribute after the first `decided` can set.
  Option absence(std::size_t decided) {
    Option option{{none<NameId>, {}}, 0, std::vector<Effect>(types_.size())};
    for (const auto& [type, slot] : closing_[decided]) {
      option.effects[type].bits[slot->present_bit] = false;
      for (const AttributeTest& test : slot->tests)
        option.effects[type].bits[test.failed_bit] = false;
    }
    return option;
  }

  // `passed` are the value types known to accept the value, for the own type and for the
  // counterparts.
  Option presence(Option option, Attribute attribute, Cost cost,
                  const std::vector<ValueTypeId>& own_passed,
                  const std::vector<ValueTypeId>& passed) {
    for (std::size_t i = 0; i < types_.size(); ++i) {
      Effect& effect = option.effects[i];
      effect.rules_out = true;
      const AttributeSlot* slot = slot_for(types_[i], attribute.name);
      if (slot == nullptr) continue;
      effect.bits[slot->present_bit] = true;
      for (const AttributeTest& test : slot->tests) {
        if (sorted_contains(i == 0 ? own_passed : passed, type_of(test))) {
          effect.rules_out = false;
        } else {
          effect.bits[test.failed_bit] = true;
        }
      }
    }
    option.attribute = std::move(attribute);
    option.cost = plus(attribute_cost, cost);
    return option;
  }

  std::vector<Option> options_for(std::size_t index) {
    TextSolver& texts = threads_.texts();
    const NameId key = decided_[index];
    const bool is_exact = detail_ == Detail::exact;
    std::vector<Option> options{absence(index + 1)};
    std::vector<ValueTypeId> own = tests_of(key, 0, 1);
    if (is_exact) own = {texts.any_of(own)};
    const std::vector<ValueTypeId> others = tests_of(key, is_exact ? 0 : 1);
    for (const ValueTypeId type : own) {
      for (const Region& region : texts.regions(type, others, detail_)) {
        std::vector<ValueTypeId> passed;
        for (std::size_t i = 0; i < others.size(); ++i) {
          if (region.inside[i]) passed.push_back(others[i]);
        }
        const Value value{is_exact ? texts.type_of(type, others, region) : type,
                          region.example.literal};
        options.push_back(presence(options[0], {key, value}, region.example.cost,
                                   is_exact ? passed : std::vector{type}, passed));
      }
    }
    return options;
  }

  FormulaId apply(FormulaId id, Effect& effect) {
    if (effect.rules_out) return formula_false;
    if (id == formula_false || id == formula_true || effect.bits.empty()) return id;
    const Formula& formula = hedge_.formulas[id];
    if (formula.operands.empty()) {
      const auto bit = effect.bits.find(formula.bit);
      if (bit == effect.bits.end()) return id;
      return bit->second == (formula.kind == FormulaKind::bit_set) ? formula_true : formula_false;
    }
    if (const auto known = effect.results.find(id); known != effect.results.end())
      return known->second;
    std::vector<FormulaId> operands = formula.operands;
    result_.work += operands.size() / 4;
    for (FormulaId& operand : operands) operand = apply(operand, effect);
    return effect.results[id] = operands == formula.operands ? id
                                : formula.kind == FormulaKind::all_of
                                    ? hedge_.formulas.all_of(operands)
                                    : hedge_.formulas.any_of(operands);
  }

  // False if no tag of interest is left.
  bool apply(Residue& residue, Option& option) {
    bool has_own = false;
    bool has_counterpart = !needs_counterpart_;
    for (const Entry& entry : entries_) {
      for (std::size_t i = entry.first; i < entry.first + entry.size; ++i) {
        residue[i] = residue[entry.first] == formula_false
                         ? formula_false
                         : apply(residue[i], option.effects[entry.type]);
      }
      (entry.type == 0 ? has_own : has_counterpart) |= residue[entry.first] != formula_false;
    }
    return has_own && has_counterpart;
  }

  Layer advance(const Layer& layer, std::vector<Option>& options, std::size_t step) {
    Layer next;
    for (const auto& [before, vertex] : layer) {
      Residue residue = before;
      for (auto [position, operands] : joining_[step]) {
        operands.push_back(residue[position]);
        residue[position] = hedge_.formulas.all_of(operands);
      }
      result_.work += 1 + options.size() * residue.size() / 8;
      std::size_t under_wildcard = 0;
      for (Option& option : options) {
        Residue rest = residue;
        if (!apply(rest, option)) continue;
        const NameId name = option.attribute.name;
        under_wildcard += name != none<NameId> && names_.is_wildcard(name) ? 1 : 0;
        const auto [entry, added] =
            next.try_emplace(std::move(rest), Vertex{none<TagVertexId>, impossible});
        if (added) entry->second.id = result_.edges.add({});
        add_edge({vertex.id, option.attribute}, plus(vertex.cost, option.cost), entry->second);
      }
      if (detail_ == Detail::exact && under_wildcard > 1)
        result_.trouble = StartTags::Trouble::mixed_wildcard;
    }
    if (next.size() > most_vertices || result_.work > budget_)
      result_.trouble = StartTags::Trouble::too_many;
    if (detail_ == Detail::least_accepted && next.size() > width_for_smallest) drop_dominated(next);
    return next;
  }

  void add_edge(TagEdge edge, Cost cost, Vertex& to) {
    std::vector<TagEdge>& edges = result_.edges[to.id];
    if (detail_ != Detail::exact) {
      if (cost >= to.cost) return;
      edges.clear();
    }
    edges.push_back(std::move(edge));
    to.cost = std::min(to.cost, cost);
  }

  bool dominates(const Residue& a, const Residue& b) const {
    for (const Entry& entry : entries_) {
      for (std::size_t i = entry.first; i < entry.first + entry.size; ++i) {
        if (a[i] != b[i] && (entry.type == 0 ? b[i] : a[i]) != formula_false) return false;
      }
    }
    return true;
  }

  void drop_dominated(Layer& layer) {
    result_.work += layer.size() * layer.size() / 16;
    for (auto entry = layer.begin(); entry != layer.end();) {
      const bool is_dominated = std::ranges::any_of(layer, [&](const auto& other) {
        return &other != &*entry && other.second.cost < doubtful &&
               dominates(other.first, entry->first);
      });
      entry = is_dominated ? layer.erase(entry) : std::next(entry);
    }
  }

  void add_tag(const Residue& residue, const Vertex& vertex) {
    TagClass tag{vertex.id, vertex.cost, {}, {}};
    for (const Entry& entry : entries_) {
      if (residue[entry.first] != formula_true) continue;
      std::vector<std::uint64_t> conditions;
      for (std::size_t i = 1; i < entry.size; ++i)
        conditions.push_back(residue[entry.first + i] == formula_true);
      (entry.type == 0 ? tag.own : tag.counterparts)
          .push_back(threads_.start(entry.variant, std::move(conditions)));
    }
    sort_unique(tag.own);
    sort_unique(tag.counterparts);
    result_.tags.push_back(std::move(tag));
  }

  Threads& threads_;
  HedgeAutomaton& hedge_;
  const Names& names_;
  Detail detail_;
  std::size_t budget_;
  bool needs_counterpart_;
  std::vector<TypeId> types_;  // the own one first
  std::vector<Entry> entries_;
  std::vector<NameId> decided_;  // the attributes that the own type allows, in order
  std::unordered_map<const AttributeSlot*, Uses> uses_;
  // By step: the slots that no later attribute can set, with their types, and the operands that
  // join the formula at each position of a residue.
  std::vector<std::vector<std::pair<std::size_t, const AttributeSlot*>>> closing_;
  std::vector<std::map<std::size_t, std::vector<FormulaId>>> joining_;
  std::vector<std::map<std::uint32_t, std::size_t>> first_steps_;  // by type and bit
  StartTags result_;
};

}  // namespace

std::vector<Attribute> StartTags::example(TagVertexId vertex) const {
  std::vector<Attribute> attributes;
  for (; !edges[vertex].empty(); vertex = edges[vertex][0].from) {
    const Attribute& attribute = edges[vertex][0].attribute;
    if (attribute.name != none<NameId>) attributes.push_back(attribute);
  }
  std::ranges::reverse(attributes);
  return attributes;
}

StartTags find_start_tags(Threads& threads, TypeId own, const std::vector<TypeId>& counterparts,
                          Detail detail, std::size_t budget, bool needs_counterpart) {
  return Diagram(threads, own, counterparts, detail, budget, needs_counterpart).run();
}

}  // namespace hedge::compiler
