// The names that a grammar mentions, and sets of names. A name that it does not mention matters
// only by its namespace, so each namespace has one more name, `others`, that stands for the rest,
// and foreign_name stands for all other namespaces: a finite alphabet.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "compiler/support/index_vector.h"

namespace hedge::compiler {

class Names {
 public:
  Names();

  NamespaceId intern_namespace(std::string_view uri);
  NameId intern(NamespaceId space, std::string_view local);
  NameId intern(std::string_view uri, std::string_view local);
  // For Naming::literal: splits `prefix:local`.
  NameId intern_literal(std::string_view written);
  // The name itself if it is mentioned, or else the one that stands for it.
  NameId find(std::string_view uri, std::string_view local) const;

  NamespaceId space(NameId name) const { return names_[name].space; }  // none for foreign_name
  const std::string& local(NameId name) const { return names_[name].local; }
  const std::string& uri(NamespaceId space) const { return spaces_[space].uri; }
  NameId others(NamespaceId space) const { return spaces_[space].others; }
  bool is_wildcard(NameId name) const { return local(name).empty(); }
  // "local", "{uri}local", "{uri}*" or "*"
  std::string describe(NameId name) const;

  IdRange<NameId> ids() const { return names_.ids(); }
  IdRange<NamespaceId> namespaces() const { return spaces_.ids(); }
  std::size_t size() const { return names_.size(); }

 private:
  struct Name {
    NamespaceId space;
    std::string local;
  };
  struct Namespace {
    std::string uri;
    NameId others;
    std::unordered_map<std::string, NameId> names;
  };
  IndexVector<NameId, Name> names_;
  IndexVector<NamespaceId, Namespace> spaces_;
  std::unordered_map<std::string, NamespaceId> by_uri_;
};

enum class NameClassId : std::uint32_t {};

// A set of names, as the places where it differs from the level above: foreign_name flips all
// names, a namespace's `others` flips the namespace, and a name flips itself. Each set has one such
// form, which stays right when the grammar mentions more names.
struct NameClass {
  std::vector<NameId> flips;  // sorted

  static NameClass of(NameId name) { return {{name}}; }
  static NameClass any() { return of(foreign_name); }
  static NameClass in_namespace(NamespaceId space, const Names& names) {
    return of(names.others(space));
  }

  bool empty() const { return flips.empty(); }
  bool contains(NameId name, const Names& names) const;
  bool is_finite(const Names& names) const;
  std::string describe(const Names& names) const;
  auto operator<=>(const NameClass&) const = default;
};

NameClass unite(const NameClass& a, const NameClass& b, const Names& names);
NameClass intersect(const NameClass& a, const NameClass& b, const Names& names);
NameClass subtract(const NameClass& a, const NameClass& b, const Names& names);

}  // namespace hedge::compiler
