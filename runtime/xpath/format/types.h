// The types of XPath's data model. The order matters: each family is a range.
#pragma once

#include <cstdint>
#include <string_view>

namespace hedge::xpath {

// X(enumerator, local name in XSD's namespace, base)
#define HEDGE_XPATH_SCHEMA_TYPES(X)                            \
  X(untyped_atomic, "untypedAtomic", any_atomic)               \
  X(string, "string", any_atomic)                              \
  X(normalized_string, "normalizedString", string)             \
  X(token, "token", normalized_string)                         \
  X(language, "language", token)                               \
  X(name_token, "NMTOKEN", token)                              \
  X(name, "Name", token)                                       \
  X(nc_name, "NCName", name)                                   \
  X(id, "ID", nc_name)                                         \
  X(idref, "IDREF", nc_name)                                   \
  X(entity, "ENTITY", nc_name)                                 \
  X(any_uri, "anyURI", any_atomic)                             \
  X(boolean, "boolean", any_atomic)                            \
  X(double_float, "double", numeric)                           \
  X(single_float, "float", numeric)                            \
  X(decimal, "decimal", numeric)                               \
  X(integer, "integer", decimal)                               \
  X(non_positive_integer, "nonPositiveInteger", integer)       \
  X(negative_integer, "negativeInteger", non_positive_integer) \
  X(int64, "long", integer)                                    \
  X(int32, "int", int64)                                       \
  X(int16, "short", int32)                                     \
  X(int8, "byte", int16)                                       \
  X(non_negative_integer, "nonNegativeInteger", integer)       \
  X(uint64, "unsignedLong", non_negative_integer)              \
  X(uint32, "unsignedInt", uint64)                             \
  X(uint16, "unsignedShort", uint32)                           \
  X(uint8, "unsignedByte", uint16)                             \
  X(positive_integer, "positiveInteger", non_negative_integer) \
  X(duration, "duration", any_atomic)                          \
  X(year_month_duration, "yearMonthDuration", duration)        \
  X(day_time_duration, "dayTimeDuration", duration)            \
  X(date_time, "dateTime", any_atomic)                         \
  X(date_time_stamp, "dateTimeStamp", date_time)               \
  X(date, "date", any_atomic)                                  \
  X(time, "time", any_atomic)                                  \
  X(year_month, "gYearMonth", any_atomic)                      \
  X(year, "gYear", any_atomic)                                 \
  X(month_day, "gMonthDay", any_atomic)                        \
  X(day, "gDay", any_atomic)                                   \
  X(month, "gMonth", any_atomic)                               \
  X(hex_binary, "hexBinary", any_atomic)                       \
  X(base64_binary, "base64Binary", any_atomic)                 \
  X(qname, "QName", any_atomic)                                \
  X(notation, "NOTATION", any_atomic)                          \
  X(numeric, "numeric", any_atomic)                            \
  X(error, "error", any_atomic)                                \
  X(any_atomic, "anyAtomicType", any_simple_type)              \
  X(name_tokens, "NMTOKENS", any_simple_type)                  \
  X(idrefs, "IDREFS", any_simple_type)                         \
  X(entities, "ENTITIES", any_simple_type)                     \
  X(any_simple_type, "anySimpleType", any_type)                \
  X(untyped, "untyped", any_type)                              \
  X(any_type, "anyType", item)

// An item has one of those from `node` to `notation`.
enum class Type : std::uint8_t {
  empty,
  sequence,
  node,
  function,
  map,
  array,
#define HEDGE_X(id, name, base) id,
  HEDGE_XPATH_SCHEMA_TYPES(HEDGE_X)
#undef HEDGE_X
      item,
};

constexpr bool is_between(Type type, Type first, Type last) {
  return type >= first && type <= last;
}
constexpr bool is_function(Type type) { return is_between(type, Type::function, Type::array); }
constexpr bool is_atomic(Type type) {
  return is_between(type, Type::untyped_atomic, Type::any_atomic);
}
// Those that compare as strings.
constexpr bool is_textual(Type type) {
  return is_between(type, Type::untyped_atomic, Type::any_uri);
}
constexpr bool is_string(Type type) { return is_between(type, Type::string, Type::entity); }
constexpr bool is_number(Type type) {
  return is_between(type, Type::double_float, Type::positive_integer);
}
constexpr bool is_floating(Type type) {
  return is_between(type, Type::double_float, Type::single_float);
}
constexpr bool is_decimal(Type type) {
  return is_between(type, Type::decimal, Type::positive_integer);
}
constexpr bool is_integer(Type type) {
  return is_between(type, Type::integer, Type::positive_integer);
}
constexpr bool is_duration(Type type) {
  return is_between(type, Type::duration, Type::day_time_duration);
}
constexpr bool is_moment(Type type) { return is_between(type, Type::date_time, Type::month); }
constexpr bool is_binary(Type type) {
  return is_between(type, Type::hex_binary, Type::base64_binary);
}
constexpr bool is_list(Type type) { return is_between(type, Type::name_tokens, Type::entities); }

// The union xs:numeric counts as the base of its members, and item() as the base of all.
Type base_of(Type type);
bool derives_from(Type type, Type base);
// "xs:integer", "map(*)" and so on.
std::string_view name_of(Type type);
// By its local name in XSD's namespace. Type::empty if there is none.
Type find_schema_type(std::string_view local);

// The bits say whether a sequence may have no item, one item, and several.
enum class Occurrence : std::uint8_t { zero = 1, one = 2, optional = 3, some = 6, any = 7 };

constexpr bool allows_none(Occurrence count) { return (static_cast<unsigned>(count) & 1) != 0; }
constexpr bool allows_many(Occurrence count) { return (static_cast<unsigned>(count) & 4) != 0; }

// The reverse axes come last.
enum class Axis : std::uint8_t {
  child,
  attribute,
  self,
  descendant,
  descendant_or_self,
  following_sibling,
  following,
  namespaces,
  parent,
  ancestor,
  ancestor_or_self,
  preceding_sibling,
  preceding,
};

constexpr bool is_reverse(Axis axis) { return axis >= Axis::parent; }

enum class Relation : std::uint8_t {
  equal,
  unequal,
  less,
  less_or_equal,
  greater,
  greater_or_equal
};
enum class Arithmetic : std::uint8_t { add, subtract, multiply, divide, integer_divide, modulo };

}  // namespace hedge::xpath
