// Writes the program by which runtime/assertions checks the XPath tests of a grammar.
#pragma once

#include <span>
#include <string>

#include "compiler/grammar/grammar.h"
#include "compiler/source/sources.h"

namespace hedge::compiler {

// What the tables know by one TypeId.
struct TestedType {
  PatternId content;
  std::span<const AssertionId> assertions;
  std::span<const NameId> inheritable;
};

bool has_xpath_tests(const Grammar& grammar);

// The front end has made sure that each test compiles.
std::string build_assertions(const Grammar& grammar, std::span<const TestedType> types,
                             const Sources& sources);

}  // namespace hedge::compiler
