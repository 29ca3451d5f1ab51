// How generated code reads the attributes of an element that may have several types.
//
// The tables number attribute bits within each type. Here all the candidates share one set of bits,
// so that a tag is read once: each name has a bit for being present, which also finds a duplicate,
// and where the candidates test its value in several ways, a bit for each test that fails.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "compiler/codegen/plan/value_rule.h"
#include "runtime/format/tables.h"

namespace hedge::compiler {

struct AttributePlan {
  NameId key;            // as in a name map
  ValueRule value = {};  // without tests, the attribute is left to the tables
  std::uint32_t bit = 0;
  ValueTypeId identity_type = none<ValueTypeId>;  // its type, if IDs or keys look at it
  auto operator<=>(const AttributePlan&) const = default;
};

struct AttributeSet {
  std::vector<AttributePlan> attributes;  // by key
  std::uint32_t bit_count = 0;
  auto operator<=>(const AttributeSet&) const = default;

  bool has_identity_attributes() const;
};

using Bits = std::vector<std::uint32_t>;

// One type's view of the shared bits.
struct TypeBits {
  std::vector<Bits> sources;  // each of its own bits is set if any of these is
  Bits forbidden;             // any of these rules it out
  std::vector<Bits> fatal;    // so do all of any one of these
};

struct StartTagPlan {
  AttributeSet set;
  std::map<TypeId, TypeBits> types;
  Slice defaults = {};  // if IDs or keys look at one
};

// `key_fields` are the attributes that Identity looks at, sorted, or null for an element that it
// does not watch. Nothing if the tag must be left to the tables.
std::optional<StartTagPlan> plan_start_tag(const Tables& tables, OpenId open,
                                           const std::vector<NameId>* key_fields);

// The attributes that Identity may look at, on any element.
std::vector<NameId> find_key_fields(const Tables& tables);

// Whether it stands for the names that the schema does not mention.
bool is_wildcard(const Tables& tables, NameId name);

// Whether a name can be compared as its namespace's prefix and constant bytes.
bool is_predictable(const Tables& tables, NameId name);

}  // namespace hedge::compiler
