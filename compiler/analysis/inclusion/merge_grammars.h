// Two schemas in one grammar. Definitions that are built alike at every depth become one, so what
// two versions of a schema have in common is known to be the same without any search.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "compiler/analysis/documents/document.h"

namespace hedge::compiler {

struct MergedSide {
  PatternId start;
  std::vector<DefinitionId> definitions = {};  // sorted
  WritingOptions writing = {};                 // for documents that its own validator reads
  // A DTD beside a schema with namespaces. Its prefixes are read as the namespaces that it gives
  // them by default, and its declarations of namespaces are left out.
  bool was_literal = false;
  bool has_prefixes = false;
};

struct MergedGrammars {
  Grammar grammar;  // its start is the choice of both
  std::array<MergedSide, 2> sides;
};

// `renamed` takes namespaces of the first schema to those of the second, no two to the same.
MergedGrammars merge_grammars(const Grammar& first, const Grammar& second,
                              const std::map<std::string, std::string>& renamed = {});

// The declarations of general entities in Grammar::dtd, by name.
std::map<std::string, std::string> entities_in(const std::string& dtd);

}  // namespace hedge::compiler
