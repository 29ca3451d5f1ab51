// Two schemas in one grammar. Definitions that are built alike at every depth become one, so what
// two versions of a schema have in common is known to be the same without any search.
#pragma once

#include <array>
#include <map>
#include <set>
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
  std::vector<DefinitionId> main_roots = {};  // sorted; see find_main_roots
  // The names that the schema gives to its own simple types. Types that are built alike share an
  // id.
  std::map<ValueTypeId, std::set<NameId>> simple_types = {};
};

struct MergedGrammars {
  Grammar grammar;  // its start is the choice of both
  std::array<MergedSide, 2> sides;
  IndexVector<DefinitionId, NameId> type_names;  // none unless XSD declares it with a named type
};

// `renamed` takes namespaces of the first schema to those of the second, no two to the same.
MergedGrammars merge_grammars(const Grammar& first, const Grammar& second,
                              const std::map<std::string, std::string>& renamed = {});

// The declarations of general entities in Grammar::dtd, by name.
std::map<std::string, std::string> entities_in(const std::string& dtd);

}  // namespace hedge::compiler
