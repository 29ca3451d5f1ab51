// Value types as the runtime reads them. A record holds all the facets in force, whichever step of
// derivation gave them, so a check never follows a chain of base types.
#pragma once

#include <cstdint>

#include "runtime/support/arrays.h"

namespace hedge {

enum class IdRole : std::uint8_t { other, id, reference };
enum class XsdVersion : std::uint8_t { v1_0, v1_1 };

namespace values {

// What a text must look like before any facet applies.
enum class Form : std::uint8_t {
  // Strings: the value is the normalized text.
  string,
  language,
  name,
  nc_name,
  name_token,
  entity,
  any_uri,
  // The other atomic forms. All collapse white space.
  qualified_name,
  notation,
  hex_binary,
  base64_binary,
  boolean,
  decimal,
  integer,
  single_float,
  double_float,
  duration,
  date_time,
  time,
  date,
  year_month,
  year,
  month_day,
  day,
  month,
  // Forms made of other types, the `members`.
  list,       // of members[0]
  choice,     // the first member that accepts
  except,     // members[0], but not members[1]
  defaulted,  // the empty text is `fallback`, any other is for members[0]
  tokens,     // the tokens match `nodes`
};

constexpr bool is_string(Form form) { return form <= Form::any_uri; }
constexpr bool is_atomic(Form form) { return form < Form::list; }
constexpr bool is_decimal(Form form) { return form == Form::decimal || form == Form::integer; }
constexpr bool is_float(Form form) {
  return form == Form::single_float || form == Form::double_float;
}
constexpr bool is_moment(Form form) { return form >= Form::date_time && form <= Form::month; }
constexpr bool is_ordered(Form form) { return form >= Form::decimal && form <= Form::month; }

enum class WhiteSpace : std::uint8_t { preserve, replace, collapse };

// The bits of Type::facets: which kinds there are to check.
inline constexpr std::uint8_t has_length = 1;
inline constexpr std::uint8_t has_patterns = 2;
inline constexpr std::uint8_t has_enumeration = 4;
inline constexpr std::uint8_t has_bounds = 8;
inline constexpr std::uint8_t has_digits = 16;
inline constexpr std::uint8_t zone_required = 32;
inline constexpr std::uint8_t zone_prohibited = 64;
inline constexpr std::uint8_t has_assertions = 128;

// All that there is to check, where that is little.
enum class Plan : std::uint8_t {
  general,
  any,       // nothing
  literals,  // that the normalized text is the key of one of `enumeration`
  string,    // the length and the patterns, if any, of the normalized text
  name,      // a name, an NCName or a name token, with no facets
  decimal,   // a decimal or an integer, with at most bounds and digits
  floating,  // a float or a double, with no facets
  moment,    // a date or a time, with no facets
  boolean,   // with no facets
  choice,    // that some member accepts
};

inline constexpr std::uint64_t unlimited = UINT64_MAX;
inline constexpr std::uint32_t any_digits = UINT32_MAX;

// A value that the schema gives. Both are slices of `text`.
struct Constant {
  Slice text;  // normalized
  Slice key;   // as from append_key; but in the enumeration of a string form, the same as `text`
};

struct Type {
  Form form = Form::string;
  WhiteSpace white_space = WhiteSpace::preserve;
  Plan plan = Plan::general;
  std::uint8_t facets = 0;
  IdRole role = IdRole::other;  // of an atomic value
  bool holds_ids = false;       // itself or through its members; in XSD 1.1, also entity names
  bool lower_is_exclusive = false;
  bool upper_is_exclusive = false;
  // XSD 1.1 has a year 0, +INF and any text as a URI. It lets an element repeat its own ID, and it
  // takes a list of one item to equal that item. All other types are those of 1.0.
  XsdVersion version = XsdVersion::v1_0;
  std::uint8_t unused[7] = {};
  // In characters, octets or items.
  std::uint64_t min_length = 0;
  std::uint64_t max_length = unlimited;
  // A quick test that is never wrong to pass: a decimal from `low` to `high`, both included, is
  // within the bounds. For an integer of up to 18 digits it is exact. Floats are measured by
  // rank_of(), and dates and times in seconds.
  std::int64_t low = INT64_MIN;
  std::int64_t high = INT64_MAX;
  // Zeros that lead the whole part or end the fraction count for neither.
  std::uint32_t total_digits = any_digits;
  std::uint32_t fraction_digits = any_digits;
  Slice lower;        // text: the bound, or empty
  Slice upper;        // text
  Slice patterns;     // words: indexes of patterns, which must all match the normalized text
  Slice assertions;   // words: the numbers of assertion facets, which must all hold
  Slice enumeration;  // constants, in the schema's order
  // words: open addressing on hash_bytes(key, 0), a power of two. Each is 0 where free, or else one
  // more than an index into the enumeration.
  Slice buckets;
  Slice members;
  Slice nodes;
  Constant fallback;
  Slice name;  // text: the nearest built-in type
};

// A regular expression is a tree of these, the root first. Links count from the root.
struct Node {
  enum class Kind : std::uint8_t { leaf, sequence, choice, repeat };
  static constexpr std::uint32_t no_node = UINT32_MAX;

  Kind kind = Kind::leaf;
  bool nullable = false;
  bool counts = false;       // a repeat that is none of ?, * and +
  std::uint8_t counter = 0;  // the repeats that count and lie above this node
  std::uint32_t parent = no_node;
  std::uint32_t child = no_node;
  std::uint32_t sibling = no_node;
  Slice letters;  // words: the sorted classes of a leaf; over tokens, its one ValueTypeId
  std::uint64_t min = 0;
  std::uint64_t max = 0;
};

// The characters from `first` up to the next record's are of one class.
struct ClassRange {
  std::uint32_t first;
  std::uint32_t letter;
};

// A text matches if its length is within the limits and the automaton accepts it. The limits stand
// for the count of a pattern that only repeats one class, such as [A-Z]{1,35}: its automaton is
// that of [A-Z]*.
struct Pattern {
  std::uint64_t min_length = 0;
  std::uint64_t max_length = unlimited;
  Slice source;  // text
  Slice ascii;   // bytes: the class of each of the 128 characters
  Slice ranges;  // class_ranges, from U+0080 up
  Slice nodes;
  // transitions: the DFA, or empty if it passed the budget. A state is the offset of its row, which
  // has a target for each class and then 1 if the state accepts. State 0 is dead.
  Slice rows;
  std::uint32_t class_count = 0;
  std::uint32_t start = 0;
};

}  // namespace values

template <template <class> class Array>
struct ValueArrays {
  Array<values::Type> types;  // by ValueTypeId
  Array<ValueTypeId> members;
  Array<values::Constant> constants;
  Array<values::Pattern> patterns;
  Array<values::Node> nodes;
  Array<values::ClassRange> class_ranges;
  Array<std::uint16_t> transitions;
  Array<std::uint32_t> words;
  Array<std::uint8_t> bytes;
  Array<char> text;

  template <class F>
  constexpr void for_each(F&& f) {
    const auto each = [&](auto&... arrays) { (f(arrays), ...); };
    each(types, members, constants, patterns, nodes, class_ranges, transitions, words, bytes, text);
  }
};

using ValueTables = ValueArrays<View>;

}  // namespace hedge
