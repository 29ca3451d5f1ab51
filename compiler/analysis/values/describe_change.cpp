// Says how one type differs from another, facet by facet where they are of one kind.
#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <set>
#include <vector>

#include "compiler/analysis/values/value_texts.h"
#include "compiler/support/setting.h"
#include "compiler/values/facet_rules.h"
#include "compiler/values/literals.h"
#include "runtime/values/calendar.h"

namespace hedge::compiler {
namespace {

using values::Form;
using values::Order;
using values::Type;

class ChangeWriter {
 public:
  ChangeWriter(const ValueTypes& types, ChangeEffect wanted)
      : types_(types), tables_(types.tables()), wanted_(wanted) {}

  std::vector<std::string> changes;

  void compare(ValueTypeId before, ValueTypeId after) {
    if (before == after) return;
    const Type& old_type = tables_.types[before];
    const Type& new_type = tables_.types[after];
    const std::size_t count = noticed_;
    if (old_type.form == Form::defaulted || new_type.form == Form::defaulted) {
      compare_value("the default", default_of(old_type), default_of(new_type), widens);
      compare(without_default(before), without_default(after));
    } else if (old_type.form == new_type.form && name_of(old_type) == name_of(new_type)) {
      compare_members(old_type, new_type);
      compare_facets(before, after);
      compare_value("the pattern", patterns_of(old_type), patterns_of(new_type), narrows);
      compare_enumerations(old_type, new_type);
      compare_value("the assertion", assertions_of(old_type), assertions_of(new_type), narrows);
      if (changes.empty() && is_atomic(old_type.form) && old_type.version != new_type.version) {
        add(either,
            format("XSD 1.0 and 1.1 differ on the texts of {0}; {1} reads both schemas alike",
                   name_of(old_type), setting("xsd_version")));
      }
    }
    if (noticed_ == count) {
      add(either, format("the type changed from {0} to {1}", types_.describe(before),
                         types_.describe(after)));
    }
  }

 private:
  using enum ChangeEffect;

  void add(ChangeEffect effect, std::string words) {
    ++noticed_;
    if (effect == wanted_ || effect == either || wanted_ == either)
      changes.push_back(std::move(words));
  }

  std::string_view name_of(const Type& type) const { return text_of(tables_.text, type.name); }

  std::string default_of(const Type& type) const {
    return type.form == Form::defaulted ? in_quotes(text_of(tables_.text, type.fallback.text)) : "";
  }

  ValueTypeId without_default(ValueTypeId type) const {
    const Type& record = tables_.types[type];
    return record.form == Form::defaulted ? tables_.members[record.members.first] : type;
  }

  std::string patterns_of(const Type& type) const {
    std::vector<std::string> sources;
    for (const std::uint32_t index : tables_.words[type.patterns]) {
      sources.push_back(in_quotes(text_of(tables_.text, tables_.patterns[index].source)));
    }
    return llvm::join(sources, " with ");
  }

  std::string assertions_of(const Type& type) const {
    std::vector<std::string> tests;
    for (const std::uint32_t index : tables_.words[type.assertions]) {
      tests.push_back(in_quotes(types_.assertions()[index].value.text));
    }
    return llvm::join(tests, " with ");
  }

  // An empty value is one that is not there.
  void compare_value(std::string_view what, std::string_view before, std::string_view after,
                     ChangeEffect of_adding) {
    if (before == after) return;
    const ChangeEffect of_removing = of_adding == either    ? either
                                     : of_adding == narrows ? widens
                                                            : narrows;
    if (before.empty()) return add(of_adding, format("{0} {1} was added", what, after));
    if (after.empty()) return add(of_removing, format("{0} {1} was removed", what, before));
    add(either, format("{0} changed from {1} to {2}", what, before, after));
  }

  void compare_facets(ValueTypeId before, ValueTypeId after) {
    using enum FacetKind;
    for (const FacetKind kind :
         {length, min_length, max_length, white_space, min_inclusive, min_exclusive, max_inclusive,
          max_exclusive, total_digits, fraction_digits, explicit_timezone}) {
      const auto value_in = [&](ValueTypeId type) {
        const Facet* facet = types_.facet_in_force(type, kind);
        return facet == nullptr ? "" : trim(facet->value.text);
      };
      const std::string_view old_value = value_in(before);
      const std::string_view new_value = value_in(after);
      Order order = Order::unordered;
      if (kind != white_space && kind != explicit_timezone && !old_value.empty() &&
          !new_value.empty()) {
        const Form form = is_bound(kind) ? tables_.types[before].form : Form::integer;
        order = compare_texts(form, new_value, old_value);
      }
      if (order == Order::equal) continue;
      if (order == Order::unordered) {
        compare_value(compiler::name_of(kind), old_value, new_value,
                      kind == white_space ? either : narrows);
        continue;
      }
      const bool is_lower = kind == min_length || kind == min_inclusive || kind == min_exclusive;
      add(kind == length                          ? either
          : is_lower == (order == Order::greater) ? narrows
                                                  : widens,
          format("{0} {1} from {2} to {3}", compiler::name_of(kind),
                 order == Order::less ? "fell" : "rose", old_value, new_value));
    }
  }

  void compare_members(const Type& before, const Type& after) {
    const auto missing_from = [&](const Type& type, const Type& other) {
      std::vector<ValueTypeId> missing;
      for (const ValueTypeId member : tables_.members[other.members]) {
        if (std::ranges::count(tables_.members[type.members], member) == 0)
          missing.push_back(member);
      }
      return missing;
    };
    const std::vector<ValueTypeId> removed = missing_from(after, before);
    const std::vector<ValueTypeId> added = missing_from(before, after);
    if (before.form != Form::list && before.form != Form::choice) return;
    if (removed.size() == 1 && added.size() == 1) {
      const std::size_t first = changes.size();
      compare(removed[0], added[0]);
      if (before.form == Form::list && first < changes.size())
        changes[first].insert(0, "for each item, ");
      return;
    }
    for (const ValueTypeId type : removed)
      compare_value("the alternative", types_.describe(type), "", widens);
    for (const ValueTypeId type : added)
      compare_value("the alternative", "", types_.describe(type), widens);
  }

  void compare_enumerations(const Type& before, const Type& after) {
    const bool was_listed = (before.facets & values::has_enumeration) != 0;
    const bool is_listed = (after.facets & values::has_enumeration) != 0;
    if (was_listed && is_listed) {
      report_values(before, after, "", "no longer allowed", narrows);
      report_values(after, before, "", "now allowed", widens);
    } else if (is_listed) {
      report_values(after, before, "only ", "now allowed", narrows);
    } else if (was_listed) {
      add(widens, "the values are no longer limited to a list");
    }
  }

  // Those of `type` that `other` does not list.
  void report_values(const Type& type, const Type& other, const char* opening, const char* state,
                     ChangeEffect effect) {
    std::set<std::string_view> keys;
    for (const values::Constant& value : tables_.constants[other.enumeration]) {
      keys.insert(text_of(tables_.text, value.key));
    }
    std::vector<std::string_view> texts;
    for (const values::Constant& value : tables_.constants[type.enumeration]) {
      if (!keys.contains(text_of(tables_.text, value.key))) {
        texts.push_back(text_of(tables_.text, value.text));
      }
    }
    if (texts.empty()) return;
    Message list;
    write_values(texts, list);
    add(effect, format("{0}the value {1} is {2}", opening, list.view(), state));
  }

  const ValueTypes& types_;
  ValueTables tables_;
  ChangeEffect wanted_;
  std::size_t noticed_ = 0;  // also those that are not wanted
};

}  // namespace

std::string describe_change(const ValueTypes& types, ValueTypeId before, ValueTypeId after,
                            ChangeEffect wanted) {
  ChangeWriter writer(types, wanted);
  writer.compare(before, after);
  return llvm::join(writer.changes, "; ");
}

}  // namespace hedge::compiler
