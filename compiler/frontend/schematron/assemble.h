// What rule sets in files of their own share with those in grammars.
#pragma once

#include <string_view>
#include <vector>

#include "compiler/frontend/schematron/elements.h"

namespace hedge::compiler::schematron {

struct PhaseChoice {
  std::string_view wanted;
  std::string_view usual = {};  // the schema's default
  Location location = {};
};

// `members` are the children of a schema. A rule among them is a pattern by itself.
llvm::Error assemble(Sources& sources, Elements& elements, const std::vector<XmlElement>& members,
                     const PhaseChoice& phase, RuleSet& rule_set);

llvm::Expected<bool> is_xpath_1_binding(XmlElement schema);

}  // namespace hedge::compiler::schematron
