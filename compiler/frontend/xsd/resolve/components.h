// A schema's components, with every reference resolved: what the checks and the lowering read.
// They point at each other, and the Schema owns them all. Derivations and model groups have no
// cycles, and are no deeper than SourceOptions::max_nesting.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler::xsd {

// The ways in which one type or element can stand for another, as `block` and `final` list them.
enum class Method : std::uint8_t { extension, restriction, list, union_type, substitution };

class Methods {
 public:
  Methods() = default;
  Methods(std::initializer_list<Method> methods) {
    for (const Method method : methods) bits_ |= 1U << static_cast<unsigned>(method);
  }
  bool has(Method method) const { return includes({method}); }
  bool includes(Methods other) const { return (other.bits_ & ~bits_) == 0; }
  bool empty() const { return bits_ == 0; }
  Methods operator|(Methods other) const { return of_bits(bits_ | other.bits_); }
  Methods operator&(Methods other) const { return of_bits(bits_ & other.bits_); }
  auto operator<=>(const Methods&) const = default;

 private:
  static Methods of_bits(unsigned bits) {
    Methods methods;
    methods.bits_ = bits;
    return methods;
  }
  unsigned bits_ = 0;
};

struct ValueConstraint {
  Literal value;
  bool is_fixed;
};

enum class Processing : std::uint8_t { skip, lax, strict };  // weakest first

struct Wildcard {
  NameClass names;
  Processing processing;
  // notQName="##defined". For elements, resolving takes the global names out of `names` as well.
  bool excludes_declared = false;
  bool excludes_siblings = false;  // notQName="##definedSibling"
  auto operator<=>(const Wildcard&) const = default;
};

struct Type;

struct Attribute {
  NameId name;
  Location location;
  const Type* type;
  std::optional<ValueConstraint> constraint = {};
  bool is_inheritable = false;
};

struct AttributeUse {
  const Attribute* attribute;
  Location location;
  bool required;
  std::optional<ValueConstraint> constraint = {};  // of a reference; a declaration has its own
  bool is_inheritable = false;

  bool is_fixed() const { return constraint && constraint->is_fixed; }
  const std::optional<ValueConstraint>& effective_constraint() const {
    return constraint ? constraint : attribute->constraint;
  }
};

// The attributes of a complex type or of an attribute group. No two uses have one name.
struct AttributeSet {
  std::vector<const AttributeUse*> uses;
  std::optional<Wildcard> wildcard;

  std::size_t size() const { return uses.size() + (wildcard ? wildcard->names.flips.size() : 0); }
};

struct Alternative {
  std::optional<Literal> test;  // the last has none
  const Type* type;
  Location location;
};

struct Element {
  NameId name;
  Location location;
  bool is_global = false;
  bool is_abstract = false;
  bool is_nillable = false;
  Methods block = {};
  Methods final = {};
  const Type* type = nullptr;
  std::optional<ValueConstraint> constraint = {};
  std::vector<ConstraintId> identity_constraints = {};
  std::vector<Alternative> alternatives = {};
  std::vector<Element*> heads = {};  // its substitutionGroup
  // The other elements that may take its place unless they are abstract, in the schema's order.
  std::vector<const Element*> substitutes = {};
};

struct ModelGroup;

// Has an element, a wildcard or a group. Its `max` is at least 1.
struct Particle {
  Location location;
  std::uint64_t min = 1;
  std::uint64_t max = 1;
  const Element* element = nullptr;
  const Wildcard* wildcard = nullptr;
  const ModelGroup* group = nullptr;

  bool is_emptiable() const;
  // With an element's substitutes or a wildcard's namespaces; a group counts once.
  std::size_t name_count() const;
};

enum class Compositor : std::uint8_t { sequence, choice, all };

struct ModelGroup {
  Compositor compositor;
  std::vector<Particle> particles;
  bool is_emptiable = false;
  bool has_wildcards = false;
  // With every reference to a group written out.
  std::uint32_t depth = 1;
  std::uint64_t size = 1;
};

inline bool Particle::is_emptiable() const {
  return min == 0 || (group != nullptr && group->is_emptiable);
}

enum class Variety : std::uint8_t { complex, any_simple, atomic, list, union_type };
enum class Content : std::uint8_t { empty, simple, elements, mixed };

struct OpenContent {
  enum class Mode : std::uint8_t { interleave, suffix };
  Mode mode;
  Particle particle;  // a wildcard, any number of times
};

struct Type {
  NameId name = none<NameId>;
  bool is_visible = false;  // xsi:type can name it: it has a name and has not been redefined
  Location location = {};
  Variety variety = Variety::complex;
  const Type* base = nullptr;  // null only for anyType
  Method method = Method::restriction;
  Methods final = {};
  std::uint32_t depth = 0;
  Content content = Content::simple;

  // Simple types.
  ValueTypeId values = none<ValueTypeId>;
  // Of a union: the types that count as derived from it, with the members of its members.
  std::vector<const Type*> members = {};
  bool is_id = false;  // in XSD 1.0, which has special rules for IDs
  bool is_notation = false;
  bool is_enumerated = false;
  bool has_qnames = false;
  bool has_lists = false;

  // Complex types.
  bool is_abstract = false;
  Methods block = {};
  const Type* text_type = nullptr;  // with simple content
  Particle particle = {};           // with element or mixed content
  std::optional<OpenContent> open_content = {};
  AttributeSet attributes = {};
  std::vector<AssertionId> assertions = {};  // with those of its base

  bool is_simple() const { return variety != Variety::complex; }
  bool has_particle() const { return content == Content::elements || content == Content::mixed; }
  // The simple type of its text, if it has one.
  const Type* simple_content() const { return is_simple() ? this : text_type; }
};

// A group that is redefined without a reference to itself must restrict its original.
template <class Group>
struct Restricted {
  Location location;
  const Group* group;
  const Group* original;
};

struct XsiAttributes {
  const Attribute* type;
  const Attribute* nil;
  const Attribute* schema_location;
  const Attribute* no_namespace_schema_location;

  std::array<const Attribute*, 4> all() const {
    return {type, nil, schema_location, no_namespace_schema_location};
  }
};

struct Schema {
  XsdVersion version = XsdVersion::v1_0;
  std::deque<Type> types;
  std::deque<Element> elements;
  std::deque<Attribute> attributes;
  std::deque<AttributeUse> attribute_uses;
  std::deque<AttributeSet> attribute_groups;
  std::deque<ModelGroup> groups;
  std::deque<Wildcard> wildcards;

  const Type* any_type = nullptr;
  const Type* any_simple_type = nullptr;
  const Type* error_type = nullptr;  // in XSD 1.1
  std::unordered_map<NameId, const Element*> global_elements;
  std::vector<const Attribute*> global_attributes;  // without the four that xsi: has
  std::vector<const ModelGroup*> named_groups;
  XsiAttributes xsi = {};
  std::vector<Restricted<ModelGroup>> restricted_groups;
  std::vector<Restricted<AttributeSet>> restricted_attribute_groups;

  bool is_xsd11() const { return version == XsdVersion::v1_1; }
  const Element* find_element(NameId name) const;
  const Attribute* find_attribute(NameId name) const;
  bool allows_attribute(const Wildcard& wildcard, NameId name, const Names& names) const;
  const ModelGroup* add_group(Compositor compositor, std::vector<Particle> particles);
};

// Type Derivation OK, for complex and simple types: by steps of which none is `blocked`.
bool is_derived(const Type& type, const Type& base, Methods blocked = {});

// Whether two declarations have the same alternatives, or none.
bool have_same_alternatives(const Element& one, const Element& other);

PatternId pattern_of_group(Compositor compositor, std::vector<PatternId> operands,
                           Patterns& patterns);

// "type 'name'" or "an anonymous type"
std::string describe(const Type& type, const Names& names);

}  // namespace hedge::compiler::xsd
