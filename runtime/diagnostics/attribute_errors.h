// A start tag that fits no variant is explained by the nearest one: each step of the cheapest
// repair is an error, with the attribute that makes it one where there is such a cause.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/diagnostics/definitions.h"
#include "runtime/diagnostics/repairs.h"
#include "runtime/diagnostics/value_errors.h"

namespace hedge {

// A start tag that fits none of its candidate types.
struct Mismatch {
  const StartTag& start;
  std::span<const Candidate> candidates;
  Candidate nearest;
  VariantId variant;  // of the nearest
};

class AttributeErrors : Scene {
 public:
  AttributeErrors(const Scene& scene, Expected& expected, Definitions& definitions)
      : Scene(scene),
        expected_(expected),
        definitions_(definitions),
        value_errors_(values, expected) {}

  // Asks the reporter to admit as many errors as it finds. The tag is matched with the nearest
  // candidate, before and after.
  void wrong_attributes(const Mismatch& mismatch);

 private:
  template <class F>
  void for_each_variant(const Mismatch& mismatch, F f);
  std::uint64_t least_cost(const Mismatch& mismatch, const RepairRules& rules);
  bool write_cause(Message& message, const Mismatch& mismatch, RepairRules rules);
  void explain_formula(const Mismatch& mismatch, FormulaId formula);
  void expect_missing(FormulaId formula);
  void missing_attribute(const Mismatch& mismatch, std::span<const FormulaId> any);
  void conflicting_attribute(const Mismatch& mismatch, const TagAttribute& attribute);
  void lead_with_required(const Mismatch& mismatch);
  void unknown_attribute(const Mismatch& mismatch, const TagAttribute& attribute);
  void gather_failed_tests(const TagAttribute& attribute, std::uint32_t failed_bit);
  void gather_nearest_tests(const TagAttribute& attribute, const Repairs& repairs,
                            FormulaId formula);
  void gather_value_types(const Mismatch& mismatch, const TagAttribute& attribute);
  void wrong_attribute_value(const Mismatch& mismatch, const TagAttribute& attribute,
                             std::uint32_t failed_bit);
  void add_for(const TagAttribute& attribute, const char* code, const Message& message);

  Expected& expected_;
  Definitions& definitions_;
  ValueErrors value_errors_;
  Buffer<ValueTypeId> value_types_;
  Buffer<std::uint8_t> required_bits_;
  Buffer<NameId> misspelt_;  // attributes that need not be reported as missing too
};

}  // namespace hedge
