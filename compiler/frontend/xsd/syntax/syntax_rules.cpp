#include "compiler/frontend/xsd/syntax/syntax_rules.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include <map>
#include <string>

#include "compiler/frontend/xsd/syntax/lexical.h"

namespace hedge::compiler::xsd {
namespace {

// Rules are named `element` or `element/place`. A line of content lists slots, each of them
// alternatives joined by `|` and followed by `?`, `*`, `+`, or `.` for "optional, and then no
// more". Attributes are listed by their keys below, and `!` marks those that are required.
struct Row {
  std::string_view key;
  Tag tag;
  std::string_view attributes;
  std::string_view content;
};

constexpr AttributeRule attribute_rules[] = {
    {"abstract", Form::boolean},
    {"attributeFormDefault", Form::one_of, "qualified unqualified"},
    {"base", Form::qname},
    {"block/element", Form::some_of, "extension restriction substitution"},
    {"block/type", Form::some_of, "extension restriction"},
    {"blockDefault", Form::some_of, "extension restriction substitution"},
    {"default", Form::text},
    {"elementFormDefault", Form::one_of, "qualified unqualified"},
    {"final", Form::some_of, "extension restriction"},
    {"final/simple", Form::some_of, "list restriction union"},
    {"finalDefault", Form::some_of, "extension list restriction union"},
    {"fixed", Form::text},
    {"fixed/facet", Form::boolean},
    {"form", Form::one_of, "qualified unqualified"},
    {"id", Form::id},
    {"itemType", Form::qname},
    {"maxOccurs", Form::count_or_unbounded},
    {"memberTypes", Form::qnames},
    {"minOccurs", Form::count},
    {"mixed", Form::boolean},
    {"name", Form::ncname},
    {"namespace", Form::uri},
    {"namespace/wildcard", Form::namespaces},
    {"nillable", Form::boolean},
    {"processContents", Form::one_of, "lax skip strict"},
    {"public", Form::token},
    {"ref", Form::qname},
    {"refer", Form::qname},
    {"schemaLocation", Form::uri},
    {"source", Form::uri},
    {"substitutionGroup", Form::qname},
    {"system", Form::uri},
    {"targetNamespace", Form::uri},
    {"type", Form::qname},
    {"use", Form::one_of, "optional prohibited required"},
    {"value", Form::text},
    {"version", Form::token},
    {"xpath", Form::token},
};

// Names that stand for several alternatives.
const std::map<std::string_view, std::string_view> families = {
    {"FACET",
     "enumeration|fractionDigits|length|maxExclusive|maxInclusive|maxLength|minExclusive|"
     "minInclusive|minLength|pattern|totalDigits|whiteSpace"},
    {"MODEL", "all|choice|group|sequence"},
    {"PARTICLE", "any|choice|element|group|sequence"},
    {"ATTRIBUTE", "attribute|attributeGroup"},
    {"REDEFINABLE", "annotation|attributeGroup/top|complexType/top|group/top|simpleType/top"},
};

constexpr std::string_view element_content =
    "annotation? complexType|simpleType? key|keyref|unique*";
constexpr std::string_view type_content =
    "annotation? complexContent|simpleContent. MODEL? ATTRIBUTE* anyAttribute?";
constexpr std::string_view derivation_content = "annotation? MODEL? ATTRIBUTE* anyAttribute?";
constexpr std::string_view simple_content = "annotation? list|restriction|union";
constexpr std::string_view constraint_content = "annotation? selector field+";
constexpr std::string_view facet_attributes = "id value! fixed/facet";

constexpr Row rows[] = {
    {"schema", Tag::schema,
     "id targetNamespace version finalDefault blockDefault attributeFormDefault elementFormDefault",
     "annotation|import|include|redefine* REDEFINABLE|attribute/top|element/top|notation*"},
    {"include", Tag::include, "id schemaLocation!", "annotation?"},
    {"import", Tag::import, "id namespace schemaLocation", "annotation?"},
    {"redefine", Tag::redefine, "id schemaLocation!", "REDEFINABLE*"},
    {"annotation", Tag::annotation, "id", "appinfo|documentation*"},
    {"appinfo", Tag::prose, "source", ""},
    {"documentation", Tag::prose, "source", ""},
    {"notation", Tag::notation, "id name! public system", "annotation?"},

    {"element/top", Tag::element,
     "id name! type substitutionGroup default fixed nillable abstract final block/element",
     element_content},
    {"element", Tag::element,
     "id name ref type minOccurs maxOccurs default fixed nillable block/element form",
     element_content},
    {"attribute/top", Tag::attribute, "id name! type default fixed", "annotation? simpleType?"},
    {"attribute", Tag::attribute, "id name ref type use default fixed form",
     "annotation? simpleType?"},
    {"attributeGroup/top", Tag::attribute_group, "id name!",
     "annotation? ATTRIBUTE* anyAttribute?"},
    {"attributeGroup", Tag::attribute_group, "id ref!", "annotation?"},
    {"anyAttribute", Tag::any_attribute, "id namespace/wildcard processContents", "annotation?"},

    {"complexType/top", Tag::complex_type, "id name! mixed abstract final block/type",
     type_content},
    {"complexType", Tag::complex_type, "id mixed", type_content},
    {"simpleContent", Tag::simple_content, "id", "annotation? extension/text|restriction/text"},
    {"restriction/text", Tag::restriction, "id base!",
     "annotation? simpleType? FACET* ATTRIBUTE* anyAttribute?"},
    {"extension/text", Tag::extension, "id base!", "annotation? ATTRIBUTE* anyAttribute?"},
    {"complexContent", Tag::complex_content, "id mixed",
     "annotation? extension/model|restriction/model"},
    {"restriction/model", Tag::restriction, "id base!", derivation_content},
    {"extension/model", Tag::extension, "id base!", derivation_content},

    {"group/top", Tag::group, "id name!", "annotation? all/named|choice/named|sequence/named"},
    {"group", Tag::group, "id ref! minOccurs maxOccurs", "annotation?"},
    {"all/named", Tag::all, "id", "annotation? element*"},
    {"choice/named", Tag::choice, "id", "annotation? PARTICLE*"},
    {"sequence/named", Tag::sequence, "id", "annotation? PARTICLE*"},
    {"all", Tag::all, "id minOccurs maxOccurs", "annotation? element*"},
    {"choice", Tag::choice, "id minOccurs maxOccurs", "annotation? PARTICLE*"},
    {"sequence", Tag::sequence, "id minOccurs maxOccurs", "annotation? PARTICLE*"},
    {"any", Tag::any, "id namespace/wildcard processContents minOccurs maxOccurs", "annotation?"},

    {"unique", Tag::unique, "id name!", constraint_content},
    {"key", Tag::key, "id name!", constraint_content},
    {"keyref", Tag::keyref, "id name! refer!", constraint_content},
    {"selector", Tag::selector, "id xpath!", "annotation?"},
    {"field", Tag::field, "id xpath!", "annotation?"},

    {"simpleType/top", Tag::simple_type, "id name! final/simple", simple_content},
    {"simpleType", Tag::simple_type, "id", simple_content},
    {"restriction", Tag::restriction, "id base", "annotation? simpleType? FACET*"},
    {"list", Tag::list, "id itemType", "annotation? simpleType?"},
    {"union", Tag::union_type, "id memberTypes", "annotation? simpleType*"},
    {"enumeration", Tag::facet, "id value!", "annotation?"},
    {"pattern", Tag::facet, "id value!", "annotation?"},
    {"fractionDigits", Tag::facet, facet_attributes, "annotation?"},
    {"length", Tag::facet, facet_attributes, "annotation?"},
    {"maxExclusive", Tag::facet, facet_attributes, "annotation?"},
    {"maxInclusive", Tag::facet, facet_attributes, "annotation?"},
    {"maxLength", Tag::facet, facet_attributes, "annotation?"},
    {"minExclusive", Tag::facet, facet_attributes, "annotation?"},
    {"minInclusive", Tag::facet, facet_attributes, "annotation?"},
    {"minLength", Tag::facet, facet_attributes, "annotation?"},
    {"totalDigits", Tag::facet, facet_attributes, "annotation?"},
    {"whiteSpace", Tag::facet, facet_attributes, "annotation?"},
};

using RuleTable = std::map<std::string_view, ElementRule>;

std::string_view name_in(std::string_view key) { return key.substr(0, key.find('/')); }

AttributeRule parse_attribute(std::string_view word) {
  const bool required = word.ends_with('!');
  if (required) word.remove_suffix(1);
  AttributeRule rule = *std::ranges::find(attribute_rules, word, &AttributeRule::name);
  rule.name = name_in(word);
  rule.required = required;
  return rule;
}

void add_choices(std::string_view alternatives, const RuleTable& table, Slot& slot) {
  for (const std::string_view key : llvm::split(alternatives, '|')) {
    if (const auto family = families.find(key); family != families.end()) {
      add_choices(family->second, table, slot);
    } else {
      slot.choices.push_back(&table.at(key));
    }
  }
}

Slot parse_slot(std::string_view word, const RuleTable& table) {
  const char mark = word.back();
  const bool is_marked = !llvm::isAlpha(mark);
  Slot slot{.required = !is_marked || mark == '+',
            .repeats = mark == '*' || mark == '+',
            .ends_content = mark == '.'};
  add_choices(word.substr(0, word.size() - (is_marked ? 1 : 0)), table, slot);
  return slot;
}

RuleTable parse_rows() {
  RuleTable table;
  for (const Row& row : rows) table.emplace(row.key, ElementRule{name_in(row.key), row.tag});
  for (const Row& row : rows) {
    ElementRule& rule = table.at(row.key);
    for (const std::string_view word : split_words(row.attributes)) {
      rule.attributes.push_back(parse_attribute(word));
    }
    for (const std::string_view word : split_words(row.content)) {
      rule.content.push_back(parse_slot(word, table));
    }
  }
  return table;
}

}  // namespace

const ElementRule& schema_rule() {
  static const RuleTable table = parse_rows();
  return table.at("schema");
}

bool is_xsd11_element(std::string_view name, Tag parent) {
  constexpr std::string_view anywhere[] = {
      "alternative",      "assert",      "assertion", "defaultOpenContent",
      "explicitTimezone", "openContent", "override"};
  return llvm::is_contained(anywhere, name) ||
         (parent == Tag::all && (name == "any" || name == "group"));
}

bool is_xsd11_attribute(std::string_view name, Tag owner) {
  switch (owner) {
    case Tag::schema: return name == "defaultAttributes" || name == "xpathDefaultNamespace";
    case Tag::complex_type: return name == "defaultAttributesApply";
    case Tag::element: return name == "targetNamespace";
    case Tag::attribute: return name == "targetNamespace" || name == "inheritable";
    case Tag::any:
    case Tag::any_attribute: return name == "notNamespace" || name == "notQName";
    case Tag::unique:
    case Tag::key:
    case Tag::keyref: return name == "ref";
    case Tag::selector:
    case Tag::field: return name == "xpathDefaultNamespace";
    default: return false;
  }
}

}  // namespace hedge::compiler::xsd
