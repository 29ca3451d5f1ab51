// A nondeterministic automaton on unranked trees. Its states are the grammar's definitions, and a
// rule reads: an element with such a name, whose attributes satisfy a formula and whose children
// form a word of a regular language, may take this state.
//
// Attributes have no order, so they leave the regular expressions here and become one symbolic
// letter. runtime/format/tables.h says how a tag sets the bits. Definitions with one content share
// a type.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "compiler/automata/hedge/formulas.h"
#include "compiler/grammar/grammar.h"

namespace hedge::compiler {

struct AttributeTest {
  std::vector<ValueTypeId> values;
  std::uint32_t failed_bit;
};

// Slots form a name map. One without tests takes its names out of a wider slot.
struct AttributeSlot {
  NameId key;
  std::uint32_t present_bit;
  std::vector<AttributeTest> tests;
};

struct AttributeDefault {
  NameId name;
  ValueTypeId type;
  std::string text;
};

struct Variant {
  TypeId type;
  FormulaId when;
  // In HedgeAutomaton::contents. It has conditions only where there would be too many variants.
  PatternId content;
};

struct ElementType {
  PatternId source;  // in the grammar
  Spacing spacing;
  std::vector<AttributeSlot> slots = {};  // sorted by key
  std::uint32_t bit_count = 0;
  std::vector<VariantId> variants = {};  // consecutive
  std::vector<AttributeDefault> defaults = {};
  // As in a definition. Types that differ in these are told apart for the observer that checks
  // them.
  std::vector<AssertionId> assertions = {};
  std::vector<NameId> inheritable = {};
};

struct NamedType {
  NameId name;
  TypeId type;
};

struct HedgeAutomaton {
  Formulas formulas;
  Patterns contents;
  IndexVector<TypeId, ElementType> types;
  IndexVector<VariantId, Variant> variants;
  IndexVector<DefinitionId, TypeId> type_of;
  IndexVector<SelectorId, std::vector<NamedType>> selectors;  // each sorted by name
  TypeId document = none<TypeId>;                             // its one child is the root
};

// With `per_definition`, no two definitions share a type, as the textbook automaton has it.
enum class TypeSharing : std::uint8_t { by_content, per_definition };

HedgeAutomaton build_hedge_automaton(const Grammar& grammar,
                                     TypeSharing sharing = TypeSharing::by_content);

}  // namespace hedge::compiler
