// The rules of an .rtg file as they are written, and the way from there to a grammar.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "compiler/grammar/grammar.h"
#include "compiler/source/sources.h"

namespace hedge::compiler::trees {

enum class ExpressionId : std::uint32_t {};
enum class AlternativeTableId : std::uint32_t {};

enum class ExpressionKind : std::uint8_t {
  pattern,  // one without elements in it
  nonterminal,
  element,
  choice,
  group,
  interleave,
  repeat,
  hole,
  substitution,  // the first operand with the second in its holes
  iteration,
};

struct Expression {
  ExpressionKind kind;
  Location location;
  std::vector<ExpressionId> operands = {};
  std::string name = {};  // of the nonterminal or the hole
  PatternId pattern = not_allowed_pattern;
  std::uint64_t min = 0;
  std::uint64_t max = 0;
  Definition definition = {};  // of an element, all but its content
  AlternativeTableId table = none<AlternativeTableId>;
  std::uint64_t alternative = 0;  // its position in the table, from 1
};

struct SelectorRule {
  SelectorId selector;
  NamedContent named;  // all but its content
  ExpressionId content;
};

struct Rules {
  IndexVector<ExpressionId, Expression> expressions;
  std::map<std::string, std::vector<ExpressionId>> alternatives;  // by nonterminal
  std::vector<SelectorRule> selectors;
  ExpressionId start = none<ExpressionId>;
};

// Gives `grammar` its definitions, its start and the contents of its selectors.
llvm::Error lower(const Rules& rules, const Sources& sources, Grammar& grammar);

}  // namespace hedge::compiler::trees
