// Compiles rule sets into one program: the bytes of runtime/rules/format.h.
// Tests: test/rules.
#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "compiler/frontend/schematron/rule_set.h"

namespace hedge::compiler::schematron {

struct Outline;

struct RuleOptions {
  // Strings, in place of the values of a schema's variables.
  std::map<std::string, std::string> parameters = {};
  bool stands_alone = false;  // there is no grammar
  // Without it, the program is the slow and obvious twin of the optimized one.
  bool optimizes = true;
  Outline* outline = nullptr;  // is filled if it is given
};

// The names of the variables that RuleOptions::parameters can replace are added to `variables`.
llvm::Expected<std::string> compile_rules(Sources& sources, std::span<const RuleSet> rule_sets,
                                          const RuleOptions& options,
                                          std::set<std::string>& variables);

}  // namespace hedge::compiler::schematron
