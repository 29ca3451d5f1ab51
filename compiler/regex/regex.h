// XSD's regular expressions (part 2, appendix F): read into trees, and laid out for the runtime.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "compiler/regex/character_sets.h"
#include "compiler/support/diagnostic.h"
#include "compiler/support/index_vector.h"
#include "runtime/format/value_tables.h"

namespace hedge::compiler {

enum class LeafId : std::uint32_t {};

struct Regex {
  using Kind = values::Node::Kind;
  Kind kind;
  std::vector<Regex> operands = {};
  LeafId leaf = none<LeafId>;
  std::uint64_t min = 0;
  std::uint64_t max = 0;
};

using LeafSets = Interner<LeafId, CharacterSet>;

llvm::Expected<Regex> parse_regex(std::string_view text, Location location, LeafSets& sets);

// Appends the tree to arrays.nodes. `letters` are the slices of arrays.words that leaves read.
Slice add_nodes(const Regex& regex, const IndexVector<LeafId, Slice>& letters,
                ValueArrays<Vector>& arrays);

// Appends a pattern, with its DFA if that is within the budget, and returns its index.
std::uint32_t add_pattern(Regex regex, const LeafSets& sets, std::string_view source,
                          ValueArrays<Vector>& arrays);

}  // namespace hedge::compiler
