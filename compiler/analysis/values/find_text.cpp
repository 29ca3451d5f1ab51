// Looks for a text in three ways, the cheapest first: by comparing facets, which can prove that
// there is none; by trying likely texts, which can find one; and by exploring machines, which can
// do both. Tests: test/unit/values/texts_test.cpp.
#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include "compiler/analysis/values/explorer.h"
#include "compiler/analysis/values/likely_texts.h"
#include "compiler/analysis/values/value_texts.h"
#include "runtime/values/calendar.h"

namespace hedge::compiler {
namespace {

using values::Form;
using values::Order;
using values::Type;
using Outcome = TextSearch::Outcome;

bool is_enumerated(const Type& type) { return (type.facets & values::has_enumeration) != 0; }

// Each answer is true only if it is sure.
class FacetReasoner {
 public:
  explicit FacetReasoner(const ValueTypes& types) : types_(types), tables_(types.tables()) {}

  bool includes(ValueTypeId wide, ValueTypeId narrow) const {
    if (wide == narrow || tables_.types[wide].plan == values::Plan::any) return true;
    return includes_parts(wide, tables_.types[narrow]) ||
           part_includes(tables_.types[wide], narrow) || has_looser_facets(wide, narrow);
  }

  bool are_disjoint(ValueTypeId first, ValueTypeId second) const {
    const Type& a = tables_.types[first];
    const Type& b = tables_.types[second];
    if (types_.surely_disjoint(first, second)) return true;
    if (!is_atomic(a.form) || !read_alike(a, b)) return false;
    if (is_enumerated(a) && is_enumerated(b) && shared_values(a, b) == 0) return true;
    const auto lies_below = [&](const Type& low, const Type& high) {
      const Order order = compare(low, low.upper, high.lower);
      return low.max_length < high.min_length || order == Order::less ||
             (order == Order::equal && (low.upper_is_exclusive || high.lower_is_exclusive));
    };
    return lies_below(a, b) || lies_below(b, a);
  }

 private:
  std::span<const ValueTypeId> members(const Type& type) const {
    return tables_.members[type.members];
  }

  bool includes_parts(ValueTypeId wide, const Type& narrow) const {
    const auto is_included = [&](ValueTypeId member) { return includes(wide, member); };
    switch (narrow.form) {
      case Form::choice: return std::ranges::all_of(members(narrow), is_included);
      case Form::except: return is_included(members(narrow)[0]);
      case Form::defaulted: return !types_.why_invalid(wide, {}) && is_included(members(narrow)[0]);
      default: return false;
    }
  }

  bool part_includes(const Type& wide, ValueTypeId narrow) const {
    return (wide.form == Form::choice || wide.form == Form::defaulted) && wide.facets == 0 &&
           std::ranges::any_of(members(wide), [&](ValueTypeId id) { return includes(id, narrow); });
  }

  // A text that both accept has the same value for both.
  bool read_alike(const Type& a, const Type& b) const {
    return a.form == b.form && a.version == b.version && a.white_space == b.white_space &&
           a.nodes == b.nodes && a.fallback.key == b.fallback.key &&
           std::ranges::equal(members(a), members(b));
  }

  bool has_looser_facets(ValueTypeId wide_id, ValueTypeId narrow_id) const {
    const Type& wide = tables_.types[wide_id];
    const Type& narrow = tables_.types[narrow_id];
    for (const std::uint32_t pattern : tables_.words[wide.patterns]) {
      if (std::ranges::count(tables_.words[narrow.patterns], pattern) == 0) return false;
    }
    // An assertion sees the typed value, which must then be the same.
    for (const std::uint32_t assertion : tables_.words[wide.assertions]) {
      if (text_of(tables_.text, wide.name) != text_of(tables_.text, narrow.name) ||
          !read_alike(wide, narrow) ||
          std::ranges::count(tables_.words[narrow.assertions], assertion) == 0) {
        return false;
      }
    }
    if ((wide.facets & ~narrow.facets & (values::zone_required | values::zone_prohibited)) != 0)
      return false;
    if (read_alike(wide, narrow)) {
      if (is_enumerated(narrow) && !types_.needs_bindings(narrow_id)) {
        return accepts_constants(wide_id, narrow);
      }
      if (is_enumerated(wide) &&
          (!is_enumerated(narrow) || shared_values(wide, narrow) != narrow.enumeration.count)) {
        return false;
      }
    } else if (is_enumerated(wide) || !has_wider_form(wide, narrow)) {
      return false;
    }
    return wide.min_length <= narrow.min_length && wide.max_length >= narrow.max_length &&
           wide.total_digits >= narrow.total_digits &&
           (wide.fraction_digits >= narrow.fraction_digits || narrow.form == Form::integer) &&
           has_wider_bounds(wide, narrow);
  }

  bool has_wider_form(const Type& wide, const Type& narrow) const {
    if (wide.form == Form::decimal) return narrow.form == Form::integer;
    if (wide.form == Form::string) {
      return is_string(narrow.form) && wide.white_space == narrow.white_space;
    }
    if (wide.form != narrow.form) return false;
    if (wide.form == Form::except && wide.facets == 0) {
      return includes(members(wide)[0], members(narrow)[0]) &&
             includes(members(narrow)[1], members(wide)[1]);
    }
    return wide.form == Form::list &&
           find_text(types_, members(narrow), members(wide)).outcome == Outcome::impossible;
  }

  bool has_wider_bounds(const Type& wide, const Type& narrow) const {
    const auto is_wider = [&](Slice outer, Slice inner, Order outside, bool loses_the_bound) {
      const Order order = compare(wide, outer, inner);
      return outer.count == 0 || order == outside || (order == Order::equal && !loses_the_bound);
    };
    return is_wider(wide.lower, narrow.lower, Order::less,
                    wide.lower_is_exclusive && !narrow.lower_is_exclusive) &&
           is_wider(wide.upper, narrow.upper, Order::greater,
                    wide.upper_is_exclusive && !narrow.upper_is_exclusive);
  }

  bool accepts_constants(ValueTypeId type, const Type& listed) const {
    LiteralChecker checker(types_);
    return std::ranges::all_of(tables_.constants[listed.enumeration], [&](values::Constant value) {
      return checker.accepts(type, {std::string(text_of(tables_.text, value.text))});
    });
  }

  std::size_t shared_values(const Type& a, const Type& b) const {
    std::set<std::string_view> keys;
    for (const values::Constant& value : tables_.constants[a.enumeration]) {
      keys.insert(text_of(tables_.text, value.key));
    }
    return std::ranges::count_if(tables_.constants[b.enumeration], [&](values::Constant value) {
      return keys.contains(text_of(tables_.text, value.key));
    });
  }

  Order compare(const Type& type, Slice a, Slice b) const {
    if (a.count == 0 || b.count == 0) return Order::unordered;
    return compare_texts(type.form, text_of(tables_.text, a), text_of(tables_.text, b),
                         type.version);
  }

  const ValueTypes& types_;
  ValueTables tables_;
};

bool facets_rule_out(const TextGoal& goal) {
  const FacetReasoner reasoner(goal.types);
  for (std::size_t i = 0; i < goal.in.size(); ++i) {
    for (const ValueTypeId other : goal.not_in) {
      if (reasoner.includes(other, goal.in[i])) return true;
    }
    for (const ValueTypeId other : goal.in.first(i)) {
      if (reasoner.are_disjoint(other, goal.in[i])) return true;
    }
  }
  return false;
}

}  // namespace

TextSearch find_text(const ValueTypes& types, std::span<const ValueTypeId> in,
                     std::span<const ValueTypeId> not_in, std::size_t budget) {
  TextGoal goal(types, in, not_in);
  if (facets_rule_out(goal)) return {Outcome::impossible};
  std::vector<ValueTypeId> all(in.begin(), in.end());
  append_all(all, not_in);
  for (Literal& likely_text : likely_texts(types, all)) {
    if (goal.is_satisfied_by(likely_text)) return {Outcome::found, std::move(likely_text)};
  }
  return Explorer(goal).shortest(budget);
}

}  // namespace hedge::compiler
