// The value types of one grammar: sets of texts, built from XSD's datatypes. Types that are built
// alike have one id.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/support/diagnostic.h"
#include "compiler/support/index_vector.h"
#include "runtime/format/value_tables.h"

namespace hedge {
class ValueContext;
struct AssertedValue;
}  // namespace hedge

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
  // Only XSD 1.1 has these.
  explicit_timezone,
  assertion,
};

std::optional<FacetKind> find_facet(std::string_view name, XsdVersion version = XsdVersion::v1_0);
std::string_view name_of(FacetKind kind);

// An assertion facet in compiled form, for the values that schemas write and analyses make up.
class ValueTest {
 public:
  virtual ~ValueTest() = default;
  virtual bool holds(const ValueTables& tables, const AssertedValue& value,
                     const ValueContext& context) const = 0;
};

struct Facet {
  FacetKind kind;
  // Of an assertion, the XPath test. The empty prefix has the default namespace of its elements.
  Literal value;
  bool fixed = false;
  XsdVersion version = XsdVersion::v1_0;  // of a pattern: which syntax it has
  std::string message = {};               // of an assertion: the schema's words for a failure
  std::shared_ptr<const ValueTest> test = {};
};

// A regular expression over the tokens of a text, as in RELAX NG's `list`.
struct TokenPattern {
  enum class Kind : std::uint8_t { token, sequence, choice, one_or_more };
  Kind kind;
  ValueTypeId token = none<ValueTypeId>;
  std::vector<TokenPattern> operands = {};  // a sequence of none is empty, a choice of none fails
};

// How a type was made: a call of ValueTypes and its arguments. Operands have lower ids.
struct ValueRecipe {
  enum class Kind : std::uint8_t {
    builtin,  // name, version
    any_text,
    empty_text,
    blank_text,
    restriction,   // the base, facets
    list,          // the item type, version
    union_of,      // the members
    except,        // the base and the excluded
    tokens,        // pattern
    equal_to,      // the base, value
    with_default,  // the base, value
    without_ids,   // the base
  };
  Kind kind;
  std::vector<ValueTypeId> operands = {};
  std::string name = {};
  std::vector<Facet> facets = {};
  Literal value = {};
  TokenPattern pattern = {TokenPattern::Kind::sequence};
  XsdVersion version = XsdVersion::v1_0;
};

// Which facets a type takes. All that is neither an atom nor a list takes those of a union.
enum class Variety : std::uint8_t { any, atomic, list, union_of };

class ValueTypes {
 public:
  // One of XSD's built-in types, anySimpleType among them. One that both versions define alike has
  // one id.
  std::optional<ValueTypeId> builtin(std::string_view name, XsdVersion version = XsdVersion::v1_0);
  // The same, and untypedAtomic and anyAtomicType, which only RELAX NG schemas may name.
  std::optional<ValueTypeId> builtin_or_untyped(std::string_view name);
  ValueTypeId any_text();
  ValueTypeId empty_text();
  ValueTypeId blank_text();  // white space only

  // One step of derivation, with XSD's rules on facets. Its patterns are alternatives.
  llvm::Expected<ValueTypeId> restrict(ValueTypeId base, std::span<const Facet> facets);
  ValueTypeId list_of(ValueTypeId item, XsdVersion version = XsdVersion::v1_0);
  // The first member that accepts a text gives its value. With no members, none is valid.
  ValueTypeId union_of(std::span<const ValueTypeId> members);
  ValueTypeId except(ValueTypeId base, ValueTypeId excluded);
  // Those of `base` that are spelled exactly like one of `texts`, or like none of them.
  ValueTypeId spelled_as(ValueTypeId base, std::span<const std::string> texts);
  ValueTypeId not_spelled_as(ValueTypeId base, std::span<const std::string> texts);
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

  // Makes the same type here. Namespaces in QName values are renamed by `namespaces`.
  ValueTypeId copy(const ValueTypes& from, ValueTypeId type,
                   const std::map<std::string, std::string>& namespaces = {});

  std::size_t size() const { return entries_.size(); }
  const ValueRecipe& recipe(ValueTypeId type) const { return entry(type).recipe; }
  Variety variety(ValueTypeId type) const { return entry(type).variety; }
  // Its form, its role and all its facets in force. Good until the next type is added.
  const values::Type& record(ValueTypeId type) const { return arrays_.types[index_of(type)]; }
  // The facet of this kind from the latest step that has one, built-in steps included; or null.
  const Facet* facet_in_force(ValueTypeId type, FacetKind kind) const;
  // Whether some part of it is a QName or a NOTATION, so that bindings matter.
  bool needs_bindings(ValueTypeId type) const { return entry(type).needs_bindings; }
  // Whether some part of it has an assertion facet.
  bool has_assertions(ValueTypeId type) const { return entry(type).has_assertions; }
  // By the numbers that records have for them.
  const std::vector<Facet>& assertions() const { return assertions_; }

  const ValueArrays<Vector>& arrays() const { return arrays_; }
  // Good until the next type is added.
  ValueTables tables() const;

 private:
  struct Entry {
    ValueRecipe recipe;
    Variety variety = Variety::union_of;
    bool needs_bindings = false;
    bool has_assertions = false;
    ValueTypeId base = none<ValueTypeId>;  // whose facets it inherits
    std::vector<Facet> implied = {};       // the facets of a built-in type
  };

  const Entry& entry(ValueTypeId type) const { return entries_[index_of(type)]; }
  std::optional<ValueTypeId> find(const ValueRecipe& recipe) const;
  ValueTypeId add(Entry entry, values::Type record);
  Entry derived_entry(ValueTypeId base, ValueRecipe recipe) const;
  values::Type composite(values::Form form, std::span<const ValueTypeId> members);
  ValueTypeId string_type(ValueRecipe::Kind kind, values::WhiteSpace rule, std::uint64_t longest);
  std::vector<ValueTypeId> members_to_try(std::span<const ValueTypeId> members);
  Literal stripped(ValueTypeId type, const Literal& value) const;
  llvm::Error apply_facets(ValueTypeId base, std::span<const Facet> facets, values::Type& record);
  llvm::Expected<std::uint32_t> pattern_of(std::span<const Facet> alternatives);
  std::uint32_t assertion_of(const Facet& facet);
  ValueTypeId exact_texts(std::span<const std::string> texts);
  values::Constant constant_of(ValueTypeId type, const Literal& value);
  void drop_unreachable_constants(ValueTypeId type);

  std::deque<Entry> entries_;
  std::map<std::string, ValueTypeId> ids_;  // by recipe
  std::map<std::string, std::uint32_t> pattern_indexes_;
  std::vector<Facet> assertions_;
  ValueArrays<Vector> arrays_;
};

}  // namespace hedge::compiler
