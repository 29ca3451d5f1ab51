#include "compiler/grammar/names.h"

#include <algorithm>

#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

// The name one level above `name`, which is not foreign_name.
NameId above(NameId name, const Names& names) {
  return names.is_wildcard(name) ? foreign_name : names.others(names.space(name));
}

template <class Operation>
NameClass combine(const NameClass& a, const NameClass& b, const Names& names, Operation operation) {
  const auto member = [&](NameId name) {
    return operation(a.contains(name, names), b.contains(name, names));
  };
  NameClass result{a.flips};
  result.flips.insert(result.flips.end(), b.flips.begin(), b.flips.end());
  sort_unique(result.flips);
  std::erase_if(result.flips, [&](NameId name) {
    return member(name) == (name != foreign_name && member(above(name, names)));
  });
  return result;
}

}  // namespace

Names::Names() {
  names_.add({none<NamespaceId>, ""});
  intern_namespace("");
}

NamespaceId Names::intern_namespace(std::string_view uri) {
  const auto [entry, added] =
      by_uri_.try_emplace(std::string(uri), static_cast<NamespaceId>(spaces_.size()));
  if (added) spaces_.add({std::string(uri), names_.add({entry->second, ""}), {}});
  return entry->second;
}

NameId Names::intern(NamespaceId space, std::string_view local) {
  if (local.empty()) return others(space);
  const auto [entry, added] =
      spaces_[space].names.try_emplace(std::string(local), static_cast<NameId>(names_.size()));
  if (added) names_.add({space, entry->first});
  return entry->second;
}

NameId Names::intern(std::string_view uri, std::string_view local) {
  return intern(intern_namespace(uri), local);
}

NameId Names::intern_literal(std::string_view written) {
  const std::size_t colon = written.find(':');
  if (colon == std::string_view::npos || colon == 0 || colon + 1 == written.size()) {
    return intern(no_namespace, written);
  }
  return intern(written.substr(0, colon), written.substr(colon + 1));
}

NameId Names::find(std::string_view uri, std::string_view local) const {
  const auto space = by_uri_.find(std::string(uri));
  if (space == by_uri_.end()) return foreign_name;
  const Namespace& found = spaces_[space->second];
  const auto name = found.names.find(std::string(local));
  return name == found.names.end() ? found.others : name->second;
}

std::string Names::describe(NameId name) const {
  if (name == foreign_name) return "*";
  if (space(name) == no_namespace && !is_wildcard(name)) return local(name);
  return "{" + uri(space(name)) + "}" + (is_wildcard(name) ? "*" : local(name));
}

bool NameClass::contains(NameId name, const Names& names) const {
  const bool inherited = name != foreign_name && contains(above(name, names), names);
  return inherited != sorted_contains(flips, name);
}

bool NameClass::is_finite(const Names& names) const {
  return std::ranges::none_of(flips, [&](NameId name) { return names.is_wildcard(name); });
}

std::string NameClass::describe(const Names& names) const {
  std::vector<NameId> widest_first = flips;
  std::ranges::stable_partition(widest_first, [&](NameId name) { return names.is_wildcard(name); });
  std::string text;
  for (const NameId name : widest_first) {
    if (!text.empty()) text += contains(name, names) ? " | " : " - ";
    text += names.describe(name);
  }
  return flips.size() == 1 ? text : "(" + text + ")";
}

NameClass unite(const NameClass& a, const NameClass& b, const Names& names) {
  return combine(a, b, names, [](bool in_a, bool in_b) { return in_a || in_b; });
}

NameClass intersect(const NameClass& a, const NameClass& b, const Names& names) {
  // A wildcard may leave out thousands of names, which a few names need not be merged with.
  if (a.flips.size() > b.flips.size()) return intersect(b, a, names);
  if (a.is_finite(names)) {
    NameClass shared = a;
    std::erase_if(shared.flips, [&](NameId name) { return !b.contains(name, names); });
    return shared;
  }
  return combine(a, b, names, [](bool in_a, bool in_b) { return in_a && in_b; });
}

NameClass subtract(const NameClass& a, const NameClass& b, const Names& names) {
  return combine(a, b, names, [](bool in_a, bool in_b) { return in_a && !in_b; });
}

}  // namespace hedge::compiler
