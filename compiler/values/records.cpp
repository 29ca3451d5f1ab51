#include "compiler/values/records.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <vector>

#include "runtime/support/hash.h"
#include "runtime/values/calendar.h"

namespace hedge::compiler {
namespace {

using values::Form;
using values::Plan;
using values::Wide;

// The first step of the quick test's scale that is surely inside a bound. `inward` is 1 for a lower
// bound and -1 for an upper one.
Wide first_inside(const values::Type& type, std::string_view bound, bool exclusive, int inward) {
  const Form form = type.form;
  const Wide nowhere = Wide{INT64_MAX} * inward;
  if (is_float(form)) {
    const double value = float_value(bound, form);
    return std::isnan(value) ? nowhere : values::rank_of(value) + (exclusive ? inward : 0);
  }
  if (is_moment(form)) {
    values::Moment value;
    parse_moment(bound, form, value, type.version);
    return seconds_of(value) + (values::widest_zone + 2) * inward;
  }
  values::Decimal value;
  if (!parse_decimal(bound, form, value)) return nowhere;
  if (value.whole.size() > values::small_digits) return value.negative ? INT64_MIN : INT64_MAX;
  const values::Neighbours around = neighbours_of(value);
  if (around.floor == around.ceiling) return around.floor + (exclusive ? inward : 0);
  return inward > 0 ? around.ceiling : around.floor;
}

}  // namespace

void set_enumeration(std::span<const values::Constant> constants, values::Type& record,
                     ValueArrays<Vector>& arrays) {
  const View<char> text(arrays.text.data(), arrays.text.size());
  std::vector<values::Constant> kept;
  // Most buckets are free, so that a miss costs one probe.
  std::vector<std::uint32_t> buckets(std::bit_ceil(constants.size() * 3));
  for (const values::Constant& constant : constants) {
    const std::string_view key = text_of(text, constant.key);
    std::size_t i = hash_bytes(key, 0) % buckets.size();
    while (buckets[i] != 0 && text_of(text, kept[buckets[i] - 1].key) != key) {
      i = (i + 1) % buckets.size();
    }
    if (buckets[i] != 0) continue;
    kept.push_back(constant);
    buckets[i] = kept.size();
  }
  record.facets |= values::has_enumeration;
  record.enumeration = append_all(arrays.constants, kept);
  record.buckets = append_all(arrays.words, buckets);
}

void set_quick_range(values::Type& record, const ValueTables& tables) {
  if ((record.facets & values::has_bounds) == 0) return;
  const auto limit = [&](Slice bound, bool exclusive, int inward) {
    const Wide step = first_inside(record, text_of(tables.text, bound), exclusive, inward);
    return static_cast<std::int64_t>(std::clamp<Wide>(step, INT64_MIN, INT64_MAX));
  };
  if (is_float(record.form)) record.high = values::rank_of(std::numeric_limits<double>::infinity());
  if (record.lower.count != 0) record.low = limit(record.lower, record.lower_is_exclusive, 1);
  if (record.upper.count != 0) record.high = limit(record.upper, record.upper_is_exclusive, -1);
}

Plan plan_of(const values::Type& record, const ValueTables& tables) {
  const Form form = record.form;
  if (record.assertions.count != 0) return Plan::general;
  if ((record.facets & values::has_enumeration) != 0) {
    return is_string(form) && form != Form::entity ? Plan::literals : Plan::general;
  }
  if (form == Form::string) return record.facets == 0 ? Plan::any : Plan::string;
  if (is_decimal(form) && (record.facets & values::has_patterns) == 0) return Plan::decimal;
  if (record.facets != 0) return Plan::general;
  if (form == Form::name || form == Form::nc_name || form == Form::name_token) return Plan::name;
  if (is_float(form)) return Plan::floating;
  if (is_moment(form)) return Plan::moment;
  if (form == Form::boolean) return Plan::boolean;
  if (form != Form::choice) return Plan::general;
  const auto takes_all = [&](ValueTypeId member) { return tables.types[member].plan == Plan::any; };
  return std::ranges::any_of(tables.members[record.members], takes_all) ? Plan::any : Plan::choice;
}

}  // namespace hedge::compiler
