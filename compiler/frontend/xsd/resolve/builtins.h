// The components that every schema has: the built-in types, and the attributes of xsi:.
#pragma once

#include <string_view>
#include <unordered_map>

#include "compiler/frontend/xsd/resolve/components.h"

namespace hedge::compiler::xsd {

struct Builtins {
  std::unordered_map<NameId, const Type*> types;
  std::unordered_map<NameId, const Attribute*> attributes;
};

Builtins add_builtins(XsdVersion version, Schema& schema, Grammar& grammar);

bool is_xsd11_type(std::string_view name);

// A simple type that has all of its base's values.
Type restriction_of(const Type& base);

}  // namespace hedge::compiler::xsd
