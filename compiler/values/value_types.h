// The value types of one grammar: sets of texts, built from XSD's datatypes. Types that are built
// alike have one id.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/support/diagnostic.h"
#include "compiler/support/index_vector.h"
#include "runtime/values/value_checker.h"

namespace hedge::compiler {

// A value as a schema writes it.
struct Literal {
  std::string text;
  std::map<std::string, std::string> bindings = {};  // for QNames; the one prefix used is enough
  Location location = {};
};

enum class FacetKind : std::uint8_t {
  length,
  min_length,
  max_length,
  pattern,
  enumeration,
  white_space,
  max_inclusive,
  max_exclusive,
  min_inclusive,
  min_exclusive,
  total_digits,
  fraction_digits,
};

std::optional<FacetKind> find_facet(std::string_view name);

struct Facet {
  FacetKind kind;
  Literal value;
  bool fixed = false;
};

// A regular expression over the tokens of a text, as in RELAX NG's `list`.
struct TokenPattern {
  enum class Kind : std::uint8_t { token, sequence, choice, one_or_more };
  Kind kind;
  ValueTypeId token = none<ValueTypeId>;
  std::vector<TokenPattern> operands = {};  // a sequence of none is empty, a choice of none fails
};

class ValueTypes {
 public:
  ValueTypes();

  // One of XSD's built-in types, anySimpleType among them.
  std::optional<ValueTypeId> builtin(std::string_view name);
  ValueTypeId any_text();
  ValueTypeId empty_text();
  ValueTypeId blank_text();  // white space only

  // One step of derivation, with XSD's rules on facets. Its patterns are alternatives.
  llvm::Expected<ValueTypeId> restrict(ValueTypeId base, std::span<const Facet> facets);
  ValueTypeId list_of(ValueTypeId item);
  // The first member that accepts a text gives its value. With no members, none is valid.
  ValueTypeId union_of(std::span<const ValueTypeId> members);
  ValueTypeId except(ValueTypeId base, ValueTypeId excluded);
  ValueTypeId tokens(const TokenPattern& pattern);

  // The texts of `type` that have this value. An error if it is not one of the type's.
  llvm::Expected<ValueTypeId> equal_to(ValueTypeId type, const Literal& value);
  // Reads the empty text as `value`. An error if that is not one of the type's.
  llvm::Expected<ValueTypeId> with_default(ValueTypeId type, const Literal& value);
  // The same texts, none of them an ID or a reference.
  ValueTypeId without_ids(ValueTypeId type);

  // Why a value is not valid, in words that follow it; nothing if it is. Any entity name passes.
  std::optional<std::string> why_invalid(ValueTypeId type, const Literal& value) const;
  bool same_value(ValueTypeId type, const Literal& value, ValueTypeId other_type,
                  const Literal& other) const;
  // True only if no text has both types.
  bool surely_disjoint(ValueTypeId type, ValueTypeId other) const;
  // "decimal { totalDigits = 18 }"
  std::string describe(ValueTypeId type) const;

  const ValueArrays<Vector>& arrays() const;
  // Good until the next type is added.
  ValueTables tables() const;
};

}  // namespace hedge::compiler
