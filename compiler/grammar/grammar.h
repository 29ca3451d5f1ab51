// A regular hedge grammar: the one form that every schema language is read into. Where languages
// differ the grammar says how, so that no later stage asks which one it came from.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "compiler/grammar/names.h"
#include "compiler/grammar/patterns.h"
#include "compiler/support/diagnostic.h"
#include "compiler/values/value_types.h"
#include "runtime/format/tables.h"

namespace hedge::compiler {

// A nonterminal with its one rule. Several may have the same names.
struct Definition {
  std::string label;  // the author's name for it, or else the element's; need not be unique
  NameClassId names;
  PatternId content = not_allowed_pattern;  // attributes too
  Spacing spacing = Spacing::any;
  // With a selector, an xsi:type attribute is not matched against `content`: it names the content
  // that replaces it, and must name one.
  SelectorId selector = none<SelectorId>;
  std::vector<ConstraintId> constraints = {};
  bool needs_reader =
      false;  // a DTD gives it defaults that bind or use a prefix, or are references
  Location location = {};
  // It stands for the elements that an XSD schema does not declare. On those, xsi:nil is any
  // boolean, has no effect, and is not matched against a content.
  bool is_undeclared = false;
  // These two go with `content`, and xsi:type replaces them with it. The second has the attributes
  // that the tests of alternatives also see on the elements below.
  std::vector<AssertionId> assertions = {};
  std::vector<NameId> inheritable = {};
  // If there is one, the definition is only for the start tags that select it.
  AlternativeId alternative = none<AlternativeId>;
};

struct NamedContent {
  NameId type_name;
  PatternId content;
  std::vector<AssertionId> assertions = {};
  std::vector<NameId> inheritable = {};
  auto operator<=>(const NamedContent&) const = default;
};

// What an XPath test asks of an element. It is not regular, so it is checked beside the automaton.
struct Assertion {
  Literal test;              // the empty prefix has the default namespace of its elements
  std::string message = {};  // the schema's own words for a failure
};

// The alternatives of one element have consecutive ids, and a start tag selects the first whose
// test holds. They are only for the tests that attribute patterns cannot express.
struct TypeAlternative {
  AlternativeId first;
  std::optional<Literal> test;  // the last has none
};

// One alternative of a selector or a field: `.//a/*/@b`.
struct IdentityPath {
  bool any_depth = false;  // starts with `.//`
  // Each a name, a namespace's `others` for `p:*`, or foreign_name for `*`. Steps `.` are dropped.
  std::vector<NameId> steps = {};
  NameId attribute = none<NameId>;  // the same three forms
};

struct IdentityField {
  std::string written;
  std::vector<IdentityPath> paths;
};

struct IdentityConstraint {
  // The last two have no paths, and only mark the definitions that list them: as declared nillable,
  // which the field of a key must not be, or as skipped, which no selector or field matches.
  enum class Kind : std::uint8_t { unique, key, key_reference, nillable, skipped };
  Kind kind;
  std::string name;
  std::vector<IdentityPath> selector = {};
  std::vector<IdentityField> fields = {};
  ConstraintId refers_to = none<ConstraintId>;
  Location location = {};

  bool is_mark() const { return kind >= Kind::nillable; }
};

struct Grammar {
  Naming naming = Naming::expanded;
  Names names;
  Interner<NameClassId, NameClass> name_classes;
  ValueTypes values;
  Patterns patterns;
  IndexVector<DefinitionId, Definition> definitions;
  PatternId start = not_allowed_pattern;  // a choice of elements
  IndexVector<SelectorId, std::vector<NamedContent>> selectors;
  IndexVector<ConstraintId, IdentityConstraint> constraints;
  IndexVector<AssertionId, Assertion> assertions;
  IndexVector<AlternativeId, TypeAlternative> alternatives;
  // Allowed on every element that has a selector, and never matched against a content.
  std::vector<tables::GlobalAttribute> global_attributes;
  // From a DTD: its entities, notations and attribute lists, for ReaderOptions::schema_dtd.
  std::string dtd;

  NameClassId name_class(NameId name) { return name_classes.intern(NameClass::of(name)); }
};

// Which definitions some finite element satisfies, and which of those a valid document can use.
// Values are taken to be satisfiable.
struct Usefulness {
  IndexVector<DefinitionId, bool> productive;
  IndexVector<DefinitionId, bool> reachable;
};

Usefulness find_useful(const Grammar& grammar);

// Drops the definitions that no valid document uses, and renumbers the rest.
Grammar reduce(Grammar grammar);

}  // namespace hedge::compiler
