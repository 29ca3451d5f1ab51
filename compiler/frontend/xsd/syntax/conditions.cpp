#include "compiler/frontend/xsd/syntax/conditions.h"

#include <optional>

#include "compiler/frontend/xsd/syntax/lexical.h"
#include "runtime/support/characters.h"
#include "runtime/values/calendar.h"

namespace hedge::compiler::xsd {
namespace {

// Nothing if `wanted` is no number.
std::optional<bool> reaches(XsdVersion version, std::string_view wanted) {
  if (!values::is_decimal_text(trim(wanted), values::Form::decimal)) return std::nullopt;
  return values::compare_texts(values::Form::decimal, version == XsdVersion::v1_1 ? "1.1" : "1.0",
                               trim(wanted)) != values::Order::less;
}

bool has_type(std::string_view name, XsdVersion version, ValueTypes& values) {
  if (name == "anyAtomicType" || name == "error") return version == XsdVersion::v1_1;
  return name == "anyType" || values.builtin(name, version).has_value();
}

// Whether all the types or facets that `attribute` lists are known. Nothing if one is no name.
std::optional<bool> are_available(const XmlAttribute& attribute, XmlElement element,
                                  XsdVersion version, ValueTypes& values) {
  bool all = true;
  for (const std::string_view word : split_words(attribute.value)) {
    const PrefixedName name = split_qname(word);
    const std::optional<std::string_view> uri = element.resolve_prefix(name.prefix);
    if (!is_qname(word) || !uri) return std::nullopt;
    all = all && *uri == xsd_namespace &&
          (attribute.local.starts_with("type") ? has_type(name.local, version, values)
                                               : find_facet(name.local, version).has_value());
  }
  return all;
}

}  // namespace

bool is_included(XmlElement element, XsdVersion version, ValueTypes& values, Errors& errors) {
  bool included = true;
  for (const XmlAttribute& attribute : element.attributes()) {
    if (attribute.uri != versioning_namespace) continue;
    const std::string_view name = attribute.local;
    const bool is_version = name == "minVersion" || name == "maxVersion";
    const bool is_negated =
        name == "maxVersion" || name == "typeUnavailable" || name == "facetUnavailable";
    if (!is_version && !is_negated && name != "typeAvailable" && name != "facetAvailable") continue;
    const std::optional<bool> holds = is_version
                                          ? reaches(version, attribute.value)
                                          : are_available(attribute, element, version, values);
    if (holds) {
      included = included && *holds != is_negated;
    } else {
      errors.add(attribute.location, "src-cip", "'vc:{0}' is '{1}'; expected {2}", name,
                 attribute.value, is_version ? "a decimal number" : "names with bound prefixes");
    }
  }
  return included;
}

bool asks_for_xsd11(const XmlAttribute& attribute) {
  return attribute.uri == versioning_namespace && attribute.local == "minVersion" &&
         reaches(XsdVersion::v1_0, attribute.value) == false &&
         reaches(XsdVersion::v1_1, attribute.value) == true;
}

}  // namespace hedge::compiler::xsd
