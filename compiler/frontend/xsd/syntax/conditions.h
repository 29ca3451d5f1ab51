// Conditional inclusion: the vc: attributes, by which one document serves several versions of XSD.
// Tests: test/xsd11/versions.test.
#pragma once

#include <string_view>

#include "compiler/frontend/xsd/syntax/errors.h"
#include "compiler/source/xml_document.h"
#include "compiler/values/value_types.h"

namespace hedge::compiler::xsd {

inline constexpr std::string_view versioning_namespace =
    "http://www.w3.org/2007/XMLSchema-versioning";

// Whether a processor of this version reads the element.
bool is_included(XmlElement element, XsdVersion version, ValueTypes& values, Errors& errors);

// Whether this is a vc:minVersion that XSD 1.0 does not reach, and 1.1 does.
bool asks_for_xsd11(const XmlAttribute& attribute);

}  // namespace hedge::compiler::xsd
