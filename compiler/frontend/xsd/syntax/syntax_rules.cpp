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
// A word or an alternative that starts with `~` is only in XSD 1.1, and with `^` only in 1.0.
struct Row {
  std::string_view key;
  Tag tag;
  std::string_view attributes;
  std::string_view content;
};

constexpr AttributeRule attribute_rules[] = {
    {"abstract", Form::boolean},
    {"appliesToEmpty", Form::boolean},
    {"attributeFormDefault", Form::one_of, "qualified unqualified"},
    {"base", Form::qname},
    {"block/element", Form::some_of, "extension restriction substitution"},
    {"block/type", Form::some_of, "extension restriction"},
    {"blockDefault", Form::some_of, "extension restriction substitution"},
    {"default", Form::text},
    {"defaultAttributes", Form::qname},
    {"defaultAttributesApply", Form::boolean},
    {"elementFormDefault", Form::one_of, "qualified unqualified"},
    {"final", Form::some_of, "extension restriction"},
    {"final/simple", Form::some_of, "list restriction union"},
    {"final/simple11", Form::some_of, "extension list restriction union"},
    {"finalDefault", Form::some_of, "extension list restriction union"},
    {"fixed", Form::text},
    {"fixed/facet", Form::boolean},
    {"form", Form::one_of, "qualified unqualified"},
    {"id", Form::id},
    {"inheritable", Form::boolean},
    {"itemType", Form::qname},
    {"maxOccurs", Form::count_or_unbounded},
    {"memberTypes", Form::qnames},
    {"minOccurs", Form::count},
    {"mixed", Form::boolean},
    {"mode", Form::one_of, "interleave none suffix"},
    {"mode/default", Form::one_of, "interleave suffix"},
    {"name", Form::ncname},
    {"namespace", Form::uri},
    {"namespace/wildcard", Form::namespaces},
    {"nillable", Form::boolean},
    {"notNamespace", Form::excluded_namespaces},
    {"notQName/attribute", Form::excluded_names, "##defined"},
    {"notQName/element", Form::excluded_names, "##defined ##definedSibling"},
    {"processContents", Form::one_of, "lax skip strict"},
    {"public", Form::token},
    {"ref", Form::qname},
    {"refer", Form::qname},
    {"schemaLocation", Form::uri},
    {"source", Form::uri},
    {"substitutionGroup", Form::qname},
    {"substitutionGroup/several", Form::qnames},
    {"system", Form::uri},
    {"targetNamespace", Form::uri},
    {"test", Form::token},
    {"type", Form::qname},
    {"use", Form::one_of, "optional prohibited required"},
    {"value", Form::text},
    {"version", Form::token},
    {"xpath", Form::token},
    {"xpathDefaultNamespace", Form::token},
};

// Names that stand for several alternatives.
const std::map<std::string_view, std::string_view> families = {
    {"FACET",
     "enumeration|fractionDigits|length|maxExclusive|maxInclusive|maxLength|minExclusive|"
     "minInclusive|minLength|pattern|totalDigits|whiteSpace|~assertion|~explicitTimezone"},
    {"MODEL", "all|choice|group|sequence"},
    {"PARTICLE", "any|choice|element|group|sequence"},
    {"ATTRIBUTE", "attribute|attributeGroup"},
    {"REDEFINABLE", "annotation|attributeGroup/top|complexType/top|group/top|simpleType/top"},
    {"GLOBAL", "REDEFINABLE|attribute/top|element/top|notation"},
};

constexpr std::string_view element_content =
    "annotation? complexType|simpleType? ~alternative* key|keyref|unique*";
constexpr std::string_view type_content =
    "annotation? complexContent|simpleContent. ~openContent? MODEL? ATTRIBUTE* anyAttribute? "
    "~assert*";
constexpr std::string_view derivation_content =
    "annotation? ~openContent? MODEL? ATTRIBUTE* anyAttribute? ~assert*";
constexpr std::string_view simple_content = "annotation? list|restriction|union";
constexpr std::string_view constraint_content = "annotation? ^selector ^field+ ~selector? ~field*";
constexpr std::string_view all_content = "annotation? element|~any|~group*";
constexpr std::string_view assertion_attributes = "id test! xpathDefaultNamespace";
constexpr std::string_view facet_attributes = "id value! fixed/facet";

constexpr Row rows[] = {
    {"schema", Tag::schema,
     "id targetNamespace version finalDefault blockDefault attributeFormDefault elementFormDefault "
     "~defaultAttributes ~xpathDefaultNamespace",
     "annotation|import|include|redefine|~override* ~defaultOpenContent? GLOBAL*"},
    {"include", Tag::include, "id schemaLocation!", "annotation?"},
    {"import", Tag::import, "id namespace schemaLocation", "annotation?"},
    {"redefine", Tag::redefine, "id schemaLocation!", "REDEFINABLE*"},
    {"override", Tag::override, "id schemaLocation!", "GLOBAL*"},
    {"annotation", Tag::annotation, "id", "appinfo|documentation*"},
    {"appinfo", Tag::prose, "source", ""},
    {"documentation", Tag::prose, "source", ""},
    {"notation", Tag::notation, "id name! public system", "annotation?"},

    {"element/top", Tag::element,
     "id name! type ^substitutionGroup ~substitutionGroup/several default fixed nillable abstract "
     "final block/element",
     element_content},
    {"element", Tag::element,
     "id name ref type minOccurs maxOccurs default fixed nillable block/element form "
     "~targetNamespace",
     element_content},
    {"alternative", Tag::alternative, "id test type xpathDefaultNamespace",
     "annotation? complexType|simpleType?"},
    {"attribute/top", Tag::attribute, "id name! type default fixed ~inheritable",
     "annotation? simpleType?"},
    {"attribute", Tag::attribute,
     "id name ref type use default fixed form ~targetNamespace ~inheritable",
     "annotation? simpleType?"},
    {"attributeGroup/top", Tag::attribute_group, "id name!",
     "annotation? ATTRIBUTE* anyAttribute?"},
    {"attributeGroup", Tag::attribute_group, "id ref!", "annotation?"},
    {"anyAttribute", Tag::any_attribute,
     "id namespace/wildcard processContents ~notNamespace ~notQName/attribute", "annotation?"},

    {"complexType/top", Tag::complex_type,
     "id name! mixed abstract final block/type ~defaultAttributesApply", type_content},
    {"complexType", Tag::complex_type, "id mixed ~defaultAttributesApply", type_content},
    {"simpleContent", Tag::simple_content, "id", "annotation? extension/text|restriction/text"},
    {"restriction/text", Tag::restriction, "id base!",
     "annotation? simpleType? FACET* ATTRIBUTE* anyAttribute? ~assert*"},
    {"extension/text", Tag::extension, "id base!", "annotation? ATTRIBUTE* anyAttribute? ~assert*"},
    {"complexContent", Tag::complex_content, "id mixed",
     "annotation? extension/model|restriction/model"},
    {"restriction/model", Tag::restriction, "id base!", derivation_content},
    {"extension/model", Tag::extension, "id base!", derivation_content},
    {"assert", Tag::assertion, assertion_attributes, "annotation?"},
    {"openContent", Tag::open_content, "id mode", "annotation? any/open?"},
    {"defaultOpenContent", Tag::open_content, "id appliesToEmpty mode/default",
     "annotation? any/open"},
    {"any/open", Tag::any, "id namespace/wildcard processContents notNamespace notQName/element",
     "annotation?"},

    {"group/top", Tag::group, "id name!", "annotation? all/named|choice/named|sequence/named"},
    {"group", Tag::group, "id ref! minOccurs maxOccurs", "annotation?"},
    {"all/named", Tag::all, "id", all_content},
    {"choice/named", Tag::choice, "id", "annotation? PARTICLE*"},
    {"sequence/named", Tag::sequence, "id", "annotation? PARTICLE*"},
    {"all", Tag::all, "id minOccurs maxOccurs", all_content},
    {"choice", Tag::choice, "id minOccurs maxOccurs", "annotation? PARTICLE*"},
    {"sequence", Tag::sequence, "id minOccurs maxOccurs", "annotation? PARTICLE*"},
    {"any", Tag::any,
     "id namespace/wildcard processContents minOccurs maxOccurs ~notNamespace ~notQName/element",
     "annotation?"},

    {"unique", Tag::unique, "id ^name! ~name ~ref", constraint_content},
    {"key", Tag::key, "id ^name! ~name ~ref", constraint_content},
    {"keyref", Tag::keyref, "id ^name! ^refer! ~name ~refer ~ref", constraint_content},
    {"selector", Tag::selector, "id xpath! ~xpathDefaultNamespace", "annotation?"},
    {"field", Tag::field, "id xpath! ~xpathDefaultNamespace", "annotation?"},

    {"simpleType/top", Tag::simple_type, "id name! ^final/simple ~final/simple11", simple_content},
    {"simpleType", Tag::simple_type, "id", simple_content},
    {"restriction", Tag::restriction, "id base", "annotation? simpleType? FACET*"},
    {"list", Tag::list, "id itemType", "annotation? simpleType?"},
    {"union", Tag::union_type, "id memberTypes", "annotation? simpleType*"},
    {"assertion", Tag::facet, assertion_attributes, "annotation?"},
    {"explicitTimezone", Tag::facet, facet_attributes, "annotation?"},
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

// Takes off the mark of a version. False if the word is for the other one.
bool is_for(XsdVersion version, std::string_view& word) {
  const char mark = word.front();
  if (mark != '~' && mark != '^') return true;
  word.remove_prefix(1);
  return (mark == '~') == (version == XsdVersion::v1_1);
}

AttributeRule parse_attribute(std::string_view word) {
  const bool required = word.ends_with('!');
  if (required) word.remove_suffix(1);
  AttributeRule rule = *std::ranges::find(attribute_rules, word, &AttributeRule::name);
  rule.name = name_in(word);
  rule.required = required;
  return rule;
}

void add_choices(std::string_view alternatives, XsdVersion version, const RuleTable& table,
                 Slot& slot) {
  for (std::string_view key : llvm::split(alternatives, '|')) {
    if (!is_for(version, key)) continue;
    if (const auto family = families.find(key); family != families.end()) {
      add_choices(family->second, version, table, slot);
    } else {
      slot.choices.push_back(&table.at(key));
    }
  }
}

Slot parse_slot(std::string_view word, XsdVersion version, const RuleTable& table) {
  const char mark = word.back();
  const bool is_marked = !llvm::isAlpha(mark);
  Slot slot{.required = !is_marked || mark == '+',
            .repeats = mark == '*' || mark == '+',
            .ends_content = mark == '.'};
  add_choices(word.substr(0, word.size() - (is_marked ? 1 : 0)), version, table, slot);
  return slot;
}

RuleTable parse_rows(XsdVersion version) {
  RuleTable table;
  for (const Row& row : rows) table.emplace(row.key, ElementRule{name_in(row.key), row.tag});
  for (const Row& row : rows) {
    ElementRule& rule = table.at(row.key);
    for (std::string_view word : split_words(row.attributes)) {
      if (is_for(version, word)) rule.attributes.push_back(parse_attribute(word));
    }
    for (std::string_view word : split_words(row.content)) {
      if (is_for(version, word)) rule.content.push_back(parse_slot(word, version, table));
    }
  }
  return table;
}

}  // namespace

const ElementRule& schema_rule(XsdVersion version) {
  if (version == XsdVersion::v1_1) {
    static const RuleTable table = parse_rows(XsdVersion::v1_1);
    return table.at("schema");
  }
  static const RuleTable table = parse_rows(XsdVersion::v1_0);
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
