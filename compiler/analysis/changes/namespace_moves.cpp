#include "compiler/analysis/changes/namespace_moves.h"

#include <algorithm>
#include <set>
#include <string_view>
#include <vector>

namespace hedge::compiler {
namespace {

using NamesBySpace = std::map<NamespaceId, std::set<NameId>>;

NamesBySpace declared_names(const Grammar& grammar, std::span<const DefinitionId> definitions) {
  NamesBySpace declared;
  for (const DefinitionId id : definitions) {
    const NameClass& names = grammar.name_classes[grammar.definitions[id].names];
    if (!names.is_finite(grammar.names)) continue;
    for (const NameId name : names.flips) declared[grammar.names.space(name)].insert(name);
  }
  return declared;
}

// Local elements of XSD may be in no namespace whatever the target namespace is, so there the names
// count one by one.
NamesBySpace names_only_in(NamesBySpace own, const NamesBySpace& other) {
  for (const auto& [space, names] : other) {
    const auto shared = own.find(space);
    if (shared == own.end()) continue;
    for (const NameId name : names) shared->second.erase(name);
    if (space != no_namespace || shared->second.empty()) own.erase(shared);
  }
  return own;
}

}  // namespace

std::map<NamespaceId, NamespaceId> find_namespace_moves(const Grammar& grammar,
                                                        std::span<const DefinitionId> first,
                                                        std::span<const DefinitionId> second) {
  if (grammar.naming == Naming::literal) return {};
  const NamesBySpace before = declared_names(grammar, first);
  const NamesBySpace now = declared_names(grammar, second);
  const NamesBySpace arrived = names_only_in(now, before);
  std::map<std::string_view, std::vector<NamespaceId>> homes;  // by local name
  for (const auto& [space, names] : arrived) {
    for (const NameId name : names) homes[grammar.names.local(name)].push_back(space);
  }
  std::map<NamespaceId, NamespaceId> moves;
  std::set<NamespaceId> taken;
  for (const auto& [space, names] : names_only_in(before, now)) {
    std::map<NamespaceId, std::size_t> shared;
    for (const NameId name : names) {
      for (const NamespaceId home : homes[grammar.names.local(name)]) {
        if (!taken.contains(home)) ++shared[home];
      }
    }
    const auto best =
        std::ranges::max_element(shared, {}, [](const auto& entry) { return entry.second; });
    if (best == shared.end()) continue;
    if (2 * best->second < std::min(names.size(), arrived.at(best->first).size())) continue;
    moves[space] = best->first;
    taken.insert(best->first);
  }
  return moves;
}

}  // namespace hedge::compiler
