// XSD's regular expressions (part 2, appendix F): read into trees, and laid out for the runtime.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/support/diagnostic.h"
#include "compiler/support/index_vector.h"
#include "runtime/format/value_tables.h"
#include "runtime/regex/syntax.h"

namespace hedge::compiler {

using regex::CharacterRange;
using regex::last_character;

// Sorted, with gaps between the ranges.
using CharacterSet = std::vector<CharacterRange>;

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

llvm::Expected<Regex> parse_regex(std::string_view text, Location location, LeafSets& sets,
                                  regex::Dialect dialect = regex::Dialect::xsd10);

// For regex::SearchDfa. There is none for an expression that is wrong or large, or that has a
// back-reference, an anchor for lines, or an anchor that is not at its edge.
std::optional<std::string> build_search_dfa(std::string_view pattern, std::string_view flags);

// Appends the tree to arrays.nodes. `letters` are the slices of arrays.words that leaves read.
Slice add_nodes(const Regex& regex, const IndexVector<LeafId, Slice>& letters,
                ValueArrays<Vector>& arrays);

// Appends a pattern, with its DFA if that is within the budget, and returns its index.
std::uint32_t add_pattern(Regex regex, const LeafSets& sets, std::string_view source,
                          ValueArrays<Vector>& arrays, std::uint64_t most_work = 3'000'000);

}  // namespace hedge::compiler
