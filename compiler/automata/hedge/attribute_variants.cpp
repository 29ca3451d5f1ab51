#include "compiler/automata/hedge/attribute_variants.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <set>
#include <unordered_map>
#include <utility>

#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

// Independent attributes that each bring children multiply the variants. Past this many, they
// become conditions inside one content.
constexpr std::size_t most_variants = 16;

struct Branch {
  FormulaId when;
  PatternId content;
};

struct Split {
  std::vector<std::uint32_t> slots;  // sorted: those that the pattern speaks of
  std::vector<Branch> branches;
};

// What a repeat of choices may hold, in any number and order.
struct Repeated {
  std::vector<PatternId> attributes;
  std::vector<PatternId> contents;
};

// The value types that an attribute pattern, or a repeat of them, allows in each of its slots.
using AllowedValues = std::map<std::uint32_t, std::vector<ValueTypeId>>;

class Splitter {
 public:
  Splitter(const Grammar& grammar, TypeId type, HedgeAutomaton& hedge)
      : grammar_(grammar),
        type_(hedge.types[type]),
        formulas_(hedge.formulas),
        contents_(hedge.contents) {}

  std::vector<Branch> run() {
    find_leaves(type_.source);
    make_slots();
    return split(type_.source).branches;
  }

 private:
  void find_leaves(PatternId id) {
    if (!grammar_.patterns.has_attributes(id) || !seen_.insert(id).second) return;
    const Pattern& pattern = grammar_.patterns[id];
    if (pattern.kind == PatternKind::attribute) {
      leaves_[id].attributes = {id};
    } else if (pattern.kind == PatternKind::repeat) {
      std::set<PatternId> seen;
      gather(pattern.operands[0], leaves_[id], seen);
    } else {
      for (const PatternId operand : pattern.operands) find_leaves(operand);
    }
  }

  void gather(PatternId id, Repeated& found, std::set<PatternId>& seen) const {
    if (!seen.insert(id).second) return;
    const Pattern& pattern = grammar_.patterns[id];
    if (!grammar_.patterns.has_attributes(id)) return found.contents.push_back(id);
    if (pattern.kind == PatternKind::attribute) return found.attributes.push_back(id);
    if (grammar_.patterns.is_nullable(id)) found.contents.push_back(empty_pattern);
    for (const PatternId operand : pattern.operands) gather(operand, found, seen);
  }

  const NameClass& names_of(PatternId attribute) const {
    return grammar_.name_classes[grammar_.patterns[attribute].names];
  }

  void make_slots() {
    std::vector<NameId> keys;
    for (const auto& [id, leaf] : leaves_) {
      for (const PatternId attribute : leaf.attributes) {
        std::ranges::copy(names_of(attribute).flips, std::back_inserter(keys));
        add_default(attribute);
      }
    }
    sort_unique(keys);
    for (const NameId key : keys) type_.slots.push_back({key, type_.bit_count++, {}});
    for (const auto& [id, leaf] : leaves_) {
      for (const auto& [slot, values] : allowed_[id] = allowed_by(leaf, keys)) {
        if (find_test(slot, values) == nullptr)
          type_.slots[slot].tests.push_back({values, no_index});
      }
    }
    for (AttributeSlot& slot : type_.slots) {
      if (slot.tests.size() == 1) continue;
      for (AttributeTest& test : slot.tests) test.failed_bit = type_.bit_count++;
    }
  }

  void add_default(PatternId attribute) {
    const Pattern& pattern = grammar_.patterns[attribute];
    if (!pattern.default_value || names_of(attribute).flips.size() != 1) return;
    const NameId name = names_of(attribute).flips[0];
    if (std::ranges::count(type_.defaults, name, &AttributeDefault::name) == 0) {
      type_.defaults.push_back({name, pattern.value, *pattern.default_value});
    }
  }

  AllowedValues allowed_by(const Repeated& leaf, const std::vector<NameId>& keys) const {
    AllowedValues allowed;
    for (const PatternId attribute : leaf.attributes) {
      const NameClass& names = names_of(attribute);
      for (const NameId key : names.is_finite(grammar_.names) ? names.flips : keys) {
        if (!names.contains(key, grammar_.names)) continue;
        const auto slot = std::ranges::lower_bound(keys, key) - keys.begin();
        allowed[slot].push_back(grammar_.patterns[attribute].value);
      }
    }
    for (auto& [slot, values] : allowed) sort_unique(values);
    return allowed;
  }

  const AttributeTest* find_test(std::uint32_t slot, const std::vector<ValueTypeId>& values) const {
    const std::vector<AttributeTest>& tests = type_.slots[slot].tests;
    const auto test = std::ranges::find(tests, values, &AttributeTest::values);
    return test == tests.end() ? nullptr : &*test;
  }

  FormulaId present(std::uint32_t slot) { return formulas_.bit_set(type_.slots[slot].present_bit); }
  FormulaId absent(std::uint32_t slot) {
    return formulas_.bit_clear(type_.slots[slot].present_bit);
  }

  // Every attribute in these slots has one of the allowed values.
  FormulaId values_fit(const AllowedValues& allowed) {
    std::vector<FormulaId> parts;
    for (const auto& [slot, values] : allowed) {
      const std::uint32_t failed = find_test(slot, values)->failed_bit;
      if (failed != no_index) parts.push_back(formulas_.bit_clear(failed));
    }
    return formulas_.all_of(parts);
  }

  static std::vector<std::uint32_t> slots_of(const AllowedValues& allowed) {
    std::vector<std::uint32_t> slots;
    for (const auto& entry : allowed) slots.push_back(entry.first);
    return slots;
  }

  const Split& split(PatternId id) {
    if (const auto known = splits_.find(id); known != splits_.end()) return known->second;
    const Pattern& pattern = grammar_.patterns[id];
    Split result = !grammar_.patterns.has_attributes(id)    ? Split{{}, {{formula_true, id}}}
                   : pattern.kind == PatternKind::attribute ? split_attribute(id)
                   : pattern.kind == PatternKind::repeat    ? split_repeat(id)
                   : pattern.kind == PatternKind::choice    ? split_choice(pattern)
                                                            : split_product(pattern);
    merge_equal_contents(result.branches);
    return splits_[id] = std::move(result);
  }

  Split split_attribute(PatternId id) {
    const std::vector<std::uint32_t> slots = slots_of(allowed_[id]);
    std::vector<FormulaId> exactly_one;
    for (const std::uint32_t chosen : slots) {
      std::vector<FormulaId> parts;
      parts.reserve(slots.size());
      for (const std::uint32_t slot : slots) {
        parts.push_back(slot == chosen ? present(slot) : absent(slot));
      }
      exactly_one.push_back(formulas_.all_of(parts));
    }
    const FormulaId when =
        formulas_.all_of({formulas_.any_of(exactly_one), values_fit(allowed_[id])});
    return {slots, {{when, empty_pattern}}};
  }

  // (A | E)+ is either some attributes with E*, or any attributes with E+.
  Split split_repeat(PatternId id) {
    Split result{slots_of(allowed_[id]), {}};
    const FormulaId fit = values_fit(allowed_[id]);
    const PatternId body = contents_.choice(leaves_[id].contents);
    const PatternId any_number = contents_.repeat(body, 0, unbounded);
    if (grammar_.patterns.is_nullable(id)) {
      result.branches = {{fit, any_number}};
      return result;
    }
    std::vector<FormulaId> some;
    std::vector<FormulaId> no;
    for (const std::uint32_t slot : result.slots) {
      some.push_back(present(slot));
      no.push_back(absent(slot));
    }
    result.branches = {{formulas_.all_of({formulas_.any_of(some), fit}), any_number},
                       {formulas_.all_of(no), contents_.repeat(body, 1, unbounded)}};
    return result;
  }

  std::vector<std::uint32_t> slots_of_operands(const Pattern& pattern) {
    std::vector<std::uint32_t> slots;
    for (const PatternId operand : pattern.operands) {
      std::ranges::copy(split(operand).slots, std::back_inserter(slots));
    }
    sort_unique(slots);
    return slots;
  }

  Split split_choice(const Pattern& pattern) {
    Split result{slots_of_operands(pattern), {}};
    const PatternId last = pattern.operands.back();
    if (result.slots.size() == 1 && pattern.operands == std::vector{empty_pattern, last} &&
        grammar_.patterns[last].kind == PatternKind::attribute) {
      result.branches = {{values_fit(allowed_[last]), empty_pattern}};
      return result;
    }
    for (const PatternId operand : pattern.operands) {
      const Split& part = split(operand);
      std::vector<FormulaId> others;
      for (const std::uint32_t slot : result.slots) {
        if (!sorted_contains(part.slots, slot)) others.push_back(absent(slot));
      }
      const FormulaId others_absent = formulas_.all_of(others);
      for (const Branch& branch : part.branches) {
        result.branches.push_back({formulas_.all_of({branch.when, others_absent}), branch.content});
      }
    }
    return result;
  }

  Split split_product(const Pattern& pattern) {
    struct Parts {
      std::vector<FormulaId> when;
      std::vector<PatternId> contents;
    };
    std::vector<Parts> products(1);
    for (const PatternId operand : pattern.operands) {
      std::vector<Branch> branches = split(operand).branches;
      if (products.size() > 1 && products.size() * branches.size() > most_variants) {
        branches = {as_conditions(branches)};
      }
      std::vector<Parts> extended;
      for (Parts& product : products) {
        for (const Branch& branch : branches) {
          // The last branch takes the product itself, so that a long group stays linear.
          Parts& next = extended.emplace_back(
              &branch == &branches.back() ? std::exchange(product, {}) : Parts(product));
          next.when.push_back(branch.when);
          next.contents.push_back(branch.content);
        }
      }
      products = std::move(extended);
    }
    Split result{slots_of_operands(pattern), {}};
    for (Parts& product : products) {
      result.branches.push_back({formulas_.all_of(product.when),
                                 contents_.rebuild(pattern, std::move(product.contents))});
    }
    return result;
  }

  Branch as_conditions(const std::vector<Branch>& branches) {
    if (branches.size() == 1) return branches[0];
    std::vector<FormulaId> any;
    std::vector<PatternId> contents;
    for (const Branch& branch : branches) {
      any.push_back(branch.when);
      contents.push_back(contents_.group({contents_.condition(branch.when), branch.content}));
    }
    return {formulas_.any_of(any), contents_.choice(std::move(contents))};
  }

  // Leaves one branch for each content, and one for each formula.
  void merge_equal_contents(std::vector<Branch>& branches) {
    std::erase_if(branches, [](const Branch& branch) {
      return branch.when == formula_false || branch.content == not_allowed_pattern;
    });
    if (branches.size() < 2) return;
    std::map<PatternId, std::vector<FormulaId>> by_content;
    for (const Branch& branch : branches) by_content[branch.content].push_back(branch.when);
    std::map<FormulaId, std::vector<PatternId>> by_formula;
    for (const auto& [content, any] : by_content)
      by_formula[formulas_.any_of(any)].push_back(content);
    branches.clear();
    for (const auto& [when, any] : by_formula) branches.push_back({when, contents_.choice(any)});
  }

  const Grammar& grammar_;
  ElementType& type_;
  Formulas& formulas_;
  Patterns& contents_;
  std::set<PatternId> seen_;
  std::map<PatternId, Repeated> leaves_;  // lone attributes, and repeats that hold attributes
  std::unordered_map<PatternId, AllowedValues> allowed_;
  std::unordered_map<PatternId, Split> splits_;
};

}  // namespace

void split_attributes(const Grammar& grammar, TypeId type, HedgeAutomaton& hedge) {
  for (const Branch& branch : Splitter(grammar, type, hedge).run()) {
    hedge.types[type].variants.push_back(hedge.variants.add({type, branch.when, branch.content}));
  }
}

}  // namespace hedge::compiler
