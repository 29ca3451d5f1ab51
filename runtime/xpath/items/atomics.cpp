#include "runtime/xpath/items/atomics.h"

#include <algorithm>
#include <bit>

#include "runtime/support/hash.h"
#include "runtime/xpath/items/dates.h"
#include "runtime/xpath/items/texts.h"

namespace hedge::xpath {
namespace {

// UTF-8 sorts as its code points do.
Order compare_texts(std::string_view a, std::string_view b, Collation collation) {
  if (collation == Collation::codepoint) return values::order_of(a.compare(b), 0);
  for (std::size_t i = 0; i < a.size() && i < b.size(); ++i) {
    const auto x = static_cast<unsigned char>(to_ascii_lower(a[i]));
    const auto y = static_cast<unsigned char>(to_ascii_lower(b[i]));
    if (x != y) return values::order_of(x, y);
  }
  return values::order_of(a.size(), b.size());
}

Type compared_type(Type type) { return type == Type::date_time_stamp ? Type::date_time : type; }

Order equal_if(bool is_equal) { return is_equal ? Order::equal : Order::unordered; }

Item like(Workspace& workspace, Item untyped, Type other) {
  if (is_textual(other)) return untyped;
  return cast(workspace, untyped, is_number(other) ? Type::double_float : compared_type(other));
}

}  // namespace

bool try_compare(const Workspace& workspace, Item a, Item b, bool needs_order, Order& order,
                 Collation collation) {
  if (is_number(a.type) && is_number(b.type)) {
    order = compare_numbers(a, b);
  } else if (is_textual(a.type) && is_textual(b.type)) {
    order = compare_texts(a.text(), b.text(), collation);
  } else if (is_duration(a.type) && is_duration(b.type)) {
    const Duration& x = *a.duration;
    const Duration& y = *b.duration;
    const bool is_ordered = a.type == b.type && a.type != Type::duration;
    order = is_ordered ? values::order_of(x.months + x.nanoseconds, y.months + y.nanoseconds)
                       : equal_if(x.months == y.months && x.nanoseconds == y.nanoseconds);
    return is_ordered || !needs_order;
  } else if (compared_type(a.type) != compared_type(b.type) || !is_atomic(a.type)) {
    return false;
  } else if (a.type == Type::boolean) {
    order = values::order_of(a.integer, b.integer);
  } else if (is_binary(a.type)) {
    order = compare_texts(a.text(), b.text(), Collation::codepoint);
  } else if (is_moment(a.type)) {
    const std::int16_t zone = workspace.implicit_zone;
    order = values::order_of(instant_of(a, zone), instant_of(b, zone));
    return a.type <= Type::time || !needs_order;
  } else {
    order = equal_if(a.name->local == b.name->local && a.name->uri == b.name->uri);
    return !needs_order;
  }
  return true;
}

Order compare(Workspace& workspace, Item a, Item b, bool needs_order, Collation collation) {
  if (is_textual(a.type)) workspace.spend(std::min(a.size, b.size) / bytes_per_step);
  Order order = Order::unordered;
  if (try_compare(workspace, a, b, needs_order, order, collation)) return order;
  workspace.fail("XPTY0004", name_of(a.type), " cannot be compared with ", name_of(b.type),
                 needs_order && a.type == b.type ? " for order" : "");
}

bool compare_generally(Workspace& workspace, Relation relation, Item a, Item b) {
  if (a.type == Type::untyped_atomic) {
    a = like(workspace, a, b.type);
  } else if (b.type == Type::untyped_atomic) {
    b = like(workspace, b, a.type);
  }
  return satisfies(compare(workspace, a, b, needs_order(relation)), relation);
}

bool are_equal(const Workspace& workspace, Item a, Item b, Collation collation) {
  Order order = Order::unordered;
  return try_compare(workspace, a, b, false, order, collation) &&
         (order == Order::equal || (is_nan(a) && is_nan(b)));
}

std::uint64_t hash_of(const Workspace& workspace, Item atomic) {
  const std::uint64_t seed = workspace.hash_seed;
  if (is_textual(atomic.type) || is_binary(atomic.type)) return hash_bytes(atomic.text(), seed);
  Wide bits = 0;
  if (is_number(atomic.type)) {
    // Adding zero makes the two zeros one.
    if (!is_nan(atomic)) bits = std::bit_cast<std::int64_t>(to_double(atomic) + 0.0);
  } else if (is_moment(atomic.type)) {
    bits = instant_of(atomic, workspace.implicit_zone);
  } else if (is_duration(atomic.type)) {
    bits = atomic.duration->months + atomic.duration->nanoseconds;
  } else if (atomic.type == Type::boolean) {
    bits = atomic.integer;
  } else {
    return hash_bytes(atomic.name->local, hash_bytes(atomic.name->uri, seed));
  }
  return hash_bytes({reinterpret_cast<const char*>(&bits), sizeof bits}, seed);
}

Item calculate(Workspace& workspace, Arithmetic operation, Item a, Item b) {
  if (a.type == Type::untyped_atomic) a = cast(workspace, a, Type::double_float);
  if (b.type == Type::untyped_atomic) b = cast(workspace, b, Type::double_float);
  if (is_number(a.type) && is_number(b.type)) return calculate_numbers(workspace, operation, a, b);
  const Item result = calculate_dates(workspace, operation, a, b);
  if (!result.is_empty()) return result;
  static constexpr std::string_view names[] = {"+", "-", "*", "div", "idiv", "mod"};
  workspace.fail("XPTY0004", "'", names[static_cast<unsigned>(operation)], "' is not defined for ",
                 name_of(a.type), " and ", name_of(b.type));
}

bool effective_boolean_value(Workspace& workspace, Value value) {
  if (value.type == Type::boolean) return value.integer != 0;
  if (value.is_empty()) return false;
  if (items_of(value)[0].is_node()) return true;
  if (is_textual(value.type)) return value.size != 0;
  if (is_number(value.type)) return sign_of(value) != 0;
  workspace.fail(
      "FORG0006",
      value.type == Type::sequence ? "a sequence of several values" : name_of(value.type),
      " is neither true nor false");
}

}  // namespace hedge::xpath
