// The parsed expressions of the active rules, for those who look for mistakes in them.
#pragma once

#include <vector>

#include "compiler/frontend/xslt/patterns.h"

namespace hedge::compiler::schematron {

struct OutlinedRule {
  Location location;
  std::vector<xslt::PatternBranch> context;
  std::vector<xpath::Expr> expressions = {};  // its tests and variables
};

struct OutlinedPattern {
  bool is_for_other_documents;
  std::vector<OutlinedRule> rules = {};
};

struct Outline {
  std::vector<OutlinedPattern> patterns;
};

}  // namespace hedge::compiler::schematron
