// What applies to atomic values of all types: casts, comparison, hashing and arithmetic.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/xpath/items/numbers.h"
#include "runtime/xpath/items/workspace.h"

namespace hedge::xpath {

// Of an atomic value or a node. The empty sequence gives the empty text.
std::string_view string_of(Workspace& workspace, Item item);
// "xs:integer", "element()" and so on.
std::string_view type_name_of(Item item);
std::string_view collapse_space(Workspace& workspace, std::string_view text);

// Casts an atomic value. A list type gives a sequence. For a cast of a text to xs:QName,
// `namespaces` has prefixes and URIs in turn, each ended by a zero byte.
Value cast(Workspace& workspace, Item item, Type target, std::string_view namespaces = {});
// As number() does: NaN where the cast would fail.
double number_of(Item atomic);
Item make_qname(Workspace& workspace, const QName& name);

enum class Collation : std::uint8_t { codepoint, ascii_case_blind };

// Untyped values count as strings. Values that are unequal and have no order are `unordered`.
// False if the types cannot be compared, or have no order where one is needed.
bool try_compare(const Workspace& workspace, Item a, Item b, bool needs_order, Order& order,
                 Collation collation = Collation::codepoint);
// Fails where try_compare() gives false.
Order compare(Workspace& workspace, Item a, Item b, bool needs_order,
              Collation collation = Collation::codepoint);

constexpr bool needs_order(Relation relation) { return relation >= Relation::less; }
constexpr bool satisfies(Order order, Relation relation) {
  constexpr std::uint8_t orders[] = {0b0010, 0b1101, 0b0001, 0b0011, 0b0100, 0b0110};
  return (orders[static_cast<unsigned>(relation)] >> static_cast<unsigned>(order) & 1) != 0;
}

// One pair of a general comparison, in which an untyped value takes the type of the other.
bool compare_generally(Workspace& workspace, Relation relation, Item a, Item b);
// As in distinct-values() and deep-equal(): NaN equals itself, and no pair is an error.
bool are_equal(const Workspace& workspace, Item a, Item b,
               Collation collation = Collation::codepoint);
// Values that are equal have one hash, but for an xs:float and a number that only rounds to it.
std::uint64_t hash_of(const Workspace& workspace, Item atomic);

// Untyped values count as doubles.
Item calculate(Workspace& workspace, Arithmetic operation, Item a, Item b);

bool effective_boolean_value(Workspace& workspace, Value value);

}  // namespace hedge::xpath
