#include "compiler/frontend/xsd/resolve/builtins.h"

#include <llvm/ADT/STLExtras.h>

#include "compiler/frontend/xsd/syntax/lexical.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::xsd {
namespace {

struct Family {
  std::string_view base;
  std::string_view derived;
};

constexpr Family atomic_types[] = {
    {"anySimpleType",
     "string boolean decimal float double duration dateTime time date gYearMonth gYear gMonthDay "
     "gDay gMonth hexBinary base64Binary anyURI QName NOTATION"},
    {"string", "normalizedString"},
    {"normalizedString", "token"},
    {"token", "language Name NMTOKEN"},
    {"Name", "NCName"},
    {"NCName", "ID IDREF ENTITY"},
    {"decimal", "integer"},
    {"integer", "nonPositiveInteger long nonNegativeInteger"},
    {"nonPositiveInteger", "negativeInteger"},
    {"long", "int"},
    {"int", "short"},
    {"short", "byte"},
    {"nonNegativeInteger", "unsignedLong positiveInteger"},
    {"unsignedLong", "unsignedInt"},
    {"unsignedInt", "unsignedShort"},
    {"unsignedShort", "unsignedByte"},
    {"dateTime", "dateTimeStamp"},
    {"duration", "dayTimeDuration yearMonthDuration"},
};

Type make_any_type(Schema& schema) {
  const Wildcard& anything =
      schema.wildcards.emplace_back(Wildcard{NameClass::any(), Processing::lax});
  const Particle children{.location = {}, .min = 0, .max = unbounded, .wildcard = &anything};
  return {.content = Content::mixed,
          .particle = {.location = {}, .group = schema.add_group(Compositor::sequence, {children})},
          .attributes = {{}, anything}};
}

Type list_type(const Schema& schema, ValueTypeId values) {
  return {.variety = Variety::list,
          .base = schema.any_simple_type,
          .values = values,
          .has_lists = true};
}

}  // namespace

Type restriction_of(const Type& base) {
  Type type = base;
  type.name = none<NameId>;
  type.is_visible = false;
  type.base = &base;
  type.final = {};
  type.depth = base.depth + 1;
  return type;
}

Builtins add_builtins(XsdVersion version, Schema& schema, Grammar& grammar) {
  schema.version = version;
  Builtins builtins;
  ValueTypes& values = grammar.values;
  const auto name_of = [&](std::string_view name) {
    return grammar.names.intern(xsd_namespace, name);
  };
  const auto find = [&](std::string_view name) { return builtins.types.at(name_of(name)); };
  const auto add = [&](std::string_view name, Type type) {
    type.name = name_of(name);
    type.is_visible = true;
    type.depth = 0;
    if (type.is_simple() && type.values == none<ValueTypeId>)
      type.values = *values.builtin(name, schema.version);
    return builtins.types[name_of(name)] = &schema.types.emplace_back(std::move(type));
  };

  schema.any_type = add("anyType", make_any_type(schema));
  schema.any_simple_type =
      add("anySimpleType", {.variety = Variety::any_simple, .base = schema.any_type});
  const Type* above_primitives = schema.any_simple_type;
  if (schema.is_xsd11()) {
    above_primitives = add("anyAtomicType", {.variety = Variety::any_simple,
                                             .base = schema.any_simple_type,
                                             .values = schema.any_simple_type->values});
    schema.error_type = add("error", {.variety = Variety::union_type,
                                      .base = schema.any_simple_type,
                                      .values = values.union_of({})});
  }
  for (const Family& family : atomic_types) {
    for (const std::string_view name : split_words(family.derived)) {
      if (is_xsd11_type(name) && !schema.is_xsd11()) continue;
      add(name, {.variety = Variety::atomic,
                 .base = family.base == "anySimpleType" ? above_primitives : find(family.base),
                 .is_id = name == "ID" && !schema.is_xsd11(),
                 .is_notation = name == "NOTATION",
                 .has_qnames = name == "QName" || name == "NOTATION"});
    }
  }
  for (const std::string_view name : {"NMTOKENS", "IDREFS", "ENTITIES"}) {
    add(name, list_type(schema, none<ValueTypeId>));
  }

  const auto add_xsi = [&](std::string_view local, const Type* type) {
    const NameId name = grammar.names.intern(xsi_namespace, local);
    return builtins.attributes[name] = &schema.attributes.emplace_back(Attribute{name, {}, type});
  };
  const Type& uris =
      schema.types.emplace_back(list_type(schema, values.list_of(find("anyURI")->values)));
  schema.xsi = {add_xsi("type", find("QName")), add_xsi("nil", find("boolean")),
                add_xsi("schemaLocation", &uris),
                add_xsi("noNamespaceSchemaLocation", find("anyURI"))};
  return builtins;
}

bool is_xsd11_type(std::string_view name) {
  constexpr std::string_view names[] = {"anyAtomicType", "dateTimeStamp", "dayTimeDuration",
                                        "error", "yearMonthDuration"};
  return llvm::is_contained(names, name);
}

}  // namespace hedge::compiler::xsd
