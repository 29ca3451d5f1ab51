// A schema as a graph of patterns, between its syntax and its grammar, and the passes over it. A
// definition is one term, however often it is used, so every pass is linear in the schema's text.
// Grammar's own patterns would not do here: they simplify further than the specification does,
// and have no locations.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "compiler/frontend/relaxng/syntax.h"
#include "compiler/grammar/grammar.h"

namespace hedge::compiler::relaxng {

enum class TermId : std::uint32_t {};

enum class TermKind : std::uint8_t {
  not_allowed,
  empty,
  text,
  value,
  data,  // its operand, if it has one, is the exception
  list,
  attribute,
  element,
  choice,
  group,
  interleave,
  one_or_more,
  definition,  // gone after simplification
};

enum class IdType : std::uint8_t { no_id, id, reference, references };

struct Term {
  TermKind kind;
  Location location;
  std::vector<TermId> operands = {};
  TermId content = none<TermId>;          // element: not an operand, since cycles pass through it
  NameClassId names = none<NameClassId>;  // element, attribute
  std::string label = {};                 // definition, element
  ValueTypeId type = none<ValueTypeId>;   // data, value
  IdType id_type = IdType::no_id;
};

struct Schema {
  IndexVector<TermId, Term> terms;
  TermId start = none<TermId>;
};

// Sections 4.6 to 4.18: files and grammars are joined and references resolved. Names and datatypes
// are added to `grammar`.
llvm::Expected<Schema> assemble(const Syntax& syntax, const Sources& sources, Grammar& grammar);

// Sections 4.19 to 4.21. In the result every term is reachable and follows its operands.
llvm::Expected<Schema> simplify(const Schema& schema, const Sources& sources);

// Section 7, on a simplified schema.
llvm::Error check_restrictions(const Schema& schema, const Grammar& grammar);

// Why a simplified schema is not compatible with the ID checks, if it is not.
std::optional<Diagnostic> find_id_conflict(const Schema& schema, const Grammar& grammar);

// Gives `grammar` its start and its definitions, from a schema that keeps the restrictions.
llvm::Error lower(const Schema& schema, const Sources& sources, bool id_checks, Grammar& grammar);

// In n log n steps, where joining them one by one would take n squared.
NameClass unite_all(std::span<const NameClass> classes, const Names& names);

}  // namespace hedge::compiler::relaxng
