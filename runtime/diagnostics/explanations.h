// The parts that put the table engine's errors into words, joined.
#pragma once

#include "runtime/diagnostics/attribute_errors.h"
#include "runtime/diagnostics/content_errors.h"
#include "runtime/diagnostics/type_errors.h"

namespace hedge {

struct Explanations {
  explicit Explanations(const Scene& scene)
      : expected(scene),
        definitions(scene, expected),
        content(scene, expected, definitions),
        attributes(scene, expected, definitions),
        types(scene, expected, definitions, content) {}

  Expected expected;
  Definitions definitions;
  ContentErrors content;
  AttributeErrors attributes;
  TypeErrors types;
};

}  // namespace hedge
