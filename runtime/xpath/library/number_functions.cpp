// The functions on numbers, and the aggregates.
#include <cmath>
#include <numbers>

#include "runtime/support/hash.h"
#include "runtime/xpath/library/functions.h"

namespace hedge::xpath::library {
namespace {

Value rounded(const Call& call, Rounding rounding) {
  if (call[0].is_empty()) return {};
  return round_number(call.evaluator, call[0], rounding, call.count > 1 ? to_int64(call[1]) : 0);
}

Value of_double(const Call& call, double (*function)(double)) {
  return call[0].is_empty() ? Value() : make_double(function(call[0].number));
}

Item as_aggregated(Evaluator& evaluator, Item item) {
  evaluator.spend(2);
  return item.type == Type::untyped_atomic ? cast(evaluator, item, Type::double_float) : item;
}

Value total_of(const Call& call) {
  Item total;
  for (Item item : items_of(call[0])) {
    item = as_aggregated(call.evaluator, item);
    const Item other = total.is_empty() ? item : total;
    const bool can_add =
        is_number(item.type)
            ? is_number(other.type)
            : is_duration(item.type) && item.type != Type::duration && item.type == other.type;
    if (!can_add) {
      call.evaluator.fail("FORG0006", name_of(item.type), " cannot be added to ",
                          name_of(other.type));
    }
    total = total.is_empty() ? item : calculate(call.evaluator, Arithmetic::add, total, item);
  }
  return total;
}

Value extreme_of(const Call& call, Order better) {
  const Collation collation = collation_at(call, 1);
  Item best;
  bool has_double = false;
  bool has_float = false;
  bool has_string = false;
  for (Item item : items_of(call[0])) {
    item = as_aggregated(call.evaluator, item);
    has_double |= item.type == Type::double_float;
    has_float |= item.type == Type::single_float;
    has_string |= is_string(item.type);
    if (best.is_empty()) best = item;
    Order order = Order::unordered;
    if (!try_compare(call.evaluator, item, best, true, order, collation)) {
      call.evaluator.fail("FORG0006", name_of(item.type), " and ", name_of(best.type),
                          " have no order");
    }
    if (order == better || is_nan(item)) best = item;
  }
  if (has_double || has_float)
    return cast(call.evaluator, best, has_double ? Type::double_float : Type::single_float);
  return has_string && best.type == Type::any_uri ? retyped(best, Type::string) : best;
}

// A counter, mixed: the numbers only have to look random, and to follow from their seed.
std::uint64_t next_random(std::uint64_t state) {
  return fold_multiply(state + 0x9e3779b97f4a7c15, state ^ 0xd6e8feb86659fd93);
}

}  // namespace

Value fn_number(const Call& call) { return make_double(number_of(call[0])); }

Value fn_abs(const Call& call) {
  const Item number = call[0];
  if (number.is_empty()) return {};
  if (is_floating(number.type)) return make_double(std::fabs(number.number), number.type);
  if (sign_of(number) < 0) return negate(call.evaluator, number);
  return is_integer(number.type) ? retyped(number, Type::integer) : number;
}

Value fn_ceiling(const Call& call) { return rounded(call, Rounding::ceiling); }
Value fn_floor(const Call& call) { return rounded(call, Rounding::floor); }
Value fn_round(const Call& call) { return rounded(call, Rounding::half_up); }
Value fn_round_half_to_even(const Call& call) { return rounded(call, Rounding::half_to_even); }

Value fn_sum(const Call& call) {
  if (call[0].is_empty()) return call.count > 1 ? call[1] : make_integer(0);
  return total_of(call);
}

Value fn_avg(const Call& call) {
  if (call[0].is_empty()) return {};
  const Item count = make_integer(static_cast<std::int64_t>(items_of(call[0]).size()));
  return calculate(call.evaluator, Arithmetic::divide, total_of(call), count);
}

Value fn_max(const Call& call) { return extreme_of(call, Order::greater); }
Value fn_min(const Call& call) { return extreme_of(call, Order::less); }

// The compiler builds the generator's map around these two. The first gives the state after a seed
// as a double from 0 up to 1.
Value fn_random_number(const Call& call) {
  const std::uint64_t seed = hash_bytes(string_of(call.evaluator, call[0]), 0);
  return make_double(std::ldexp(static_cast<double>(next_random(seed) >> 11), -53));
}

Value fn_random_permutation(const Call& call) {
  Items items(call.evaluator);
  items.add(call[1]);
  call.evaluator.spend(items.size());
  std::uint64_t state = hash_bytes(string_of(call.evaluator, call[0]), 1);
  for (std::size_t left = items.size(); left > 1; --left) {
    state = next_random(state + left);
    std::swap(items[left - 1], items[state % left]);
  }
  return items.value();
}

Value fn_pi(const Call& /*call*/) { return make_double(std::numbers::pi); }
Value fn_exp(const Call& call) { return of_double(call, std::exp); }
Value fn_exp10(const Call& call) {
  return of_double(call, [](double exponent) { return std::pow(10.0, exponent); });
}
Value fn_log(const Call& call) { return of_double(call, std::log); }
Value fn_log10(const Call& call) { return of_double(call, std::log10); }
Value fn_sqrt(const Call& call) { return of_double(call, std::sqrt); }
Value fn_sin(const Call& call) { return of_double(call, std::sin); }
Value fn_cos(const Call& call) { return of_double(call, std::cos); }
Value fn_tan(const Call& call) { return of_double(call, std::tan); }
Value fn_asin(const Call& call) { return of_double(call, std::asin); }
Value fn_acos(const Call& call) { return of_double(call, std::acos); }
Value fn_atan(const Call& call) { return of_double(call, std::atan); }
Value fn_atan2(const Call& call) { return make_double(std::atan2(call[0].number, call[1].number)); }

Value fn_pow(const Call& call) {
  return call[0].is_empty() ? Value() : make_double(std::pow(call[0].number, to_double(call[1])));
}

}  // namespace hedge::xpath::library
