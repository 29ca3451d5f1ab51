// Most type alternatives compare attributes with constants, and so are regular. The constants cut
// the texts of each attribute into a few cases, within which every test has one result:
//
//   @kind = 'a', @kind = 'b'      absent, any other text, 'a', 'b'
//   @size > 5                     absent, no number, below 5, 5, above 5, NaN
//
// A table then says which alternative each combination of cases selects, and the grammar can state
// that with attribute patterns. Tests: test/xsd11/alternatives.test.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

struct TestedAttribute {
  static constexpr std::size_t absent = 0;
  static constexpr std::size_t other = 1;  // a text of none of the later cases

  NameId name;
  // The built-in type that the tests read it as, or empty if they compare it as a string.
  std::string number_type = {};
  std::vector<std::string> constants = {};  // numbers are in rising order

  std::size_t case_count() const;
  // The texts of `type` that are of a case whose flag is set.
  ValueTypeId texts_of(ValueTypeId type, const std::vector<bool>& cases, ValueTypes& values) const;
};

struct AttributeCases {
  std::vector<TestedAttribute> attributes;
  // For each combination, in which the last attribute varies fastest: the first test that holds, or
  // the number of tests.
  std::vector<std::size_t> selected;
};

// Nothing if a test does anything else, is about an attribute that `may_test` refuses, or if there
// are too many cases.
std::optional<AttributeCases> find_attribute_cases(std::span<const Literal> tests, Names& names,
                                                   llvm::function_ref<bool(NameId)> may_test);

}  // namespace hedge::compiler
