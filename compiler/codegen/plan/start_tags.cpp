#include "compiler/codegen/plan/start_tags.h"

#include <algorithm>

#include "compiler/support/sorted.h"
#include "runtime/native/abi/machine.h"
#include "runtime/support/characters.h"
#include "runtime/values/value_checker.h"

namespace hedge::compiler {
namespace {

constexpr std::uint32_t most_bits = 1024;

std::vector<ValueTypeId> types_of(const Tables& tables, const tables::AttributeTest& test) {
  const auto types = tables.value_types[test.values];
  return {types.begin(), types.end()};
}

class StartTagPlanner {
 public:
  StartTagPlanner(const Tables& tables, OpenId open, const std::vector<NameId>* key_fields)
      : tables_(tables),
        types_(tables.type_ids[tables.opens[open].types]),
        key_fields_(key_fields) {}

  std::optional<StartTagPlan> run() {
    for (const TypeId type : types_) {
      plan_.types[type].sources.resize(tables_.types[type].bit_count);
      const Slice defaults = tables_.types[type].defaults;
      if (std::ranges::none_of(tables_.attribute_defaults[defaults], [&](const auto& fallback) {
            return key_fields_ != nullptr || may_hold_ids(tables_.values, fallback.type);
          })) {
        continue;
      }
      if (types_.size() > 1 || defaults.count > native::most_identity_attributes)
        return std::nullopt;
      plan_.defaults = defaults;
    }
    keys_ = find_keys();
    for (const NameId key : keys_) add_attribute(key);
    const auto is_for_identity = [](const AttributePlan& a) {
      return a.identity_type != none<ValueTypeId>;
    };
    const std::size_t for_identity = std::ranges::count_if(plan_.set.attributes, is_for_identity);
    if (for_identity > native::most_identity_attributes || plan_.set.bit_count > most_bits)
      return std::nullopt;
    return std::move(plan_);
  }

 private:
  std::vector<NameId> find_keys() const {
    std::vector<NameId> keys;
    for (const TypeId type : types_) {
      for (const auto& entry : tables_.name_entries[tables_.types[type].attributes]) {
        keys.push_back(entry.key);
      }
    }
    sort_unique(keys);
    return keys;
  }

  const tables::AttributeSlot* slot_of(TypeId type, NameId key) const {
    const std::uint32_t slot =
        tables_.look_up(tables_.types[type].attributes, tables_.known_name(key));
    return slot == no_index ? nullptr : &tables_.attribute_slots[slot];
  }

  ValueRule tests_of(NameId key) const {
    ValueRule rule;
    for (const TypeId type : types_) {
      const tables::AttributeSlot* slot = slot_of(type, key);
      if (slot == nullptr) continue;
      for (const auto& test : tables_.attribute_tests[slot->tests]) {
        rule.tests.push_back(types_of(tables_, test));
      }
    }
    sort_unique(rule.tests);
    return rule;
  }

  // In a DTD two prefixes are two names, but for the reader they may be one.
  bool may_be_duplicate(NameId key) const {
    const auto has_prefix = [&](NameId name) { return tables_.names[name].space != no_namespace; };
    return tables_.header[0].naming == Naming::literal && has_prefix(key) &&
           std::ranges::any_of(keys_, [&](NameId other) {
             return other != key && has_prefix(other) &&
                    tables_.local_of(other) == tables_.local_of(key);
           });
  }

  bool takes_key_field(NameId wildcard) const {
    return key_fields_ != nullptr && std::ranges::any_of(*key_fields_, [&](NameId field) {
             const NameId others = tables_.known_name(field).others;
             return wildcard == (sorted_contains(keys_, field)    ? field
                                 : sorted_contains(keys_, others) ? others
                                                                  : foreign_name);
           });
  }

  bool is_left_to_tables(NameId key) const {
    const auto& globals = tables_.global_attributes;
    if (key == tables_.header[0].xsi_type ||
        std::ranges::find(globals, key, &tables::GlobalAttribute::name) != globals.end()) {
      return true;
    }
    if (is_wildcard(tables_, key)) return takes_key_field(key);
    const std::string_view uri = tables_.uri_of(tables_.names[key].space);
    // Identity treats a nil element apart.
    return may_be_duplicate(key) || (key_fields_ != nullptr && uri == xsi_namespace);
  }

  bool matters_to_identity(NameId key, const ValueRule& rule) const {
    const auto holds_ids = [&](const std::vector<ValueTypeId>& test) {
      return std::ranges::any_of(test,
                                 [&](auto type) { return may_hold_ids(tables_.values, type); });
    };
    return std::ranges::any_of(rule.tests, holds_ids) ||
           (key_fields_ != nullptr && sorted_contains(*key_fields_, key)) ||
           std::ranges::count(tables_.attribute_defaults[plan_.defaults], key,
                              &tables::AttributeDefault::name) != 0;
  }

  void add_attribute(NameId key) {
    AttributePlan& attribute = plan_.set.attributes.emplace_back(AttributePlan{key});
    ValueRule rule = tests_of(key);
    const std::size_t test_count = rule.tests.size();
    if (test_count == 0 || test_count > ValueRule::most_tests || is_left_to_tables(key)) return;
    if (matters_to_identity(key, rule)) {
      if (test_count > 1 || rule.tests[0].size() != 1 || is_wildcard(tables_, key)) return;
      attribute.identity_type = rule.tests[0][0];
    }
    attribute.value = std::move(rule);
    attribute.bit = plan_.set.bit_count;
    plan_.set.bit_count += test_count == 1 ? 1 : 1 + test_count;
    for (const TypeId type : types_) connect(attribute, slot_of(type, key), plan_.types[type]);
  }

  void connect(const AttributePlan& attribute, const tables::AttributeSlot* slot, TypeBits& bits) {
    if (slot == nullptr || slot->tests.count == 0) return bits.forbidden.push_back(attribute.bit);
    if (slot->present_bit != no_index) bits.sources[slot->present_bit].push_back(attribute.bit);
    const auto& tests = attribute.value.tests;
    if (tests.size() == 1) return;
    Bits all;
    for (const auto& test : tables_.attribute_tests[slot->tests]) {
      const auto index = std::ranges::find(tests, types_of(tables_, test)) - tests.begin();
      all.push_back(attribute.bit + 1 + index);
      if (test.failed_bit != no_index) bits.sources[test.failed_bit].push_back(all.back());
    }
    sort_unique(all);
    // A value that fails every test of every candidate never gets this far.
    if (all.size() < tests.size()) bits.fatal.push_back(std::move(all));
  }

  const Tables& tables_;
  std::span<const TypeId> types_;
  const std::vector<NameId>* key_fields_;
  std::vector<NameId> keys_;
  StartTagPlan plan_;
};

}  // namespace

bool AttributeSet::has_identity_attributes() const {
  return std::ranges::any_of(attributes,
                             [](const auto& a) { return a.identity_type != none<ValueTypeId>; });
}

std::optional<StartTagPlan> plan_start_tag(const Tables& tables, OpenId open,
                                           const std::vector<NameId>* key_fields) {
  return StartTagPlanner(tables, open, key_fields).run();
}

std::vector<NameId> find_key_fields(const Tables& tables) {
  std::vector<NameId> tests(tables.identity.attribute_tests.begin(),
                            tables.identity.attribute_tests.end());
  sort_unique(tests);
  std::vector<NameId> fields;
  for (std::uint32_t index = 0; index < tables.names.size(); ++index) {
    const KnownName name = tables.known_name(NameId{index});
    if (sorted_contains(tests, name.id) || sorted_contains(tests, name.others) ||
        sorted_contains(tests, foreign_name)) {
      fields.push_back(name.id);
    }
  }
  return fields;
}

bool is_wildcard(const Tables& tables, NameId name) { return tables.names[name].local.count == 0; }

bool is_predictable(const Tables& tables, NameId name) {
  const std::string_view local = tables.local_of(name);
  // A comparison reads all of the name at once, and the input has only so much padding.
  return !local.empty() && local.size() <= 2 * native::window && local != "xmlns" &&
         local.find(':') == std::string_view::npos &&
         index_of(tables.names[name].space) < native::slot_count;
}

}  // namespace hedge::compiler
