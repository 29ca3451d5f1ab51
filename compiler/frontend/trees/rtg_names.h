// Names, sets of names and the paths of identity constraints in the .rtg format, both ways.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "compiler/frontend/trees/rtg_tokens.h"
#include "compiler/grammar/grammar.h"

namespace hedge::compiler::trees {

// Only an element's name takes the default namespace.
enum class NameOf : std::uint8_t { element, attribute };

class NameReader {
 public:
  NameReader(Tokens& tokens, Grammar& grammar) : tokens_(tokens), grammar_(grammar) {}

  // What follows the word `namespace`.
  llvm::Error read_declaration();
  // `a`, `p:a`, `p:*`, `*` or `{"uri"}"a"`
  llvm::Expected<NameId> name(NameOf owner);
  // One of those, or several in brackets.
  llvm::Expected<NameClassId> name_class(NameOf owner);
  llvm::Expected<std::vector<IdentityPath>> paths();
  NameId element_name(const std::string& local);

 private:
  llvm::Expected<IdentityPath> path();

  Tokens& tokens_;
  Grammar& grammar_;
  std::map<std::string, std::string> uris_;  // by prefix; the default namespace has the empty one
};

class NameWriter {
 public:
  explicit NameWriter(const Grammar& grammar);

  std::string name(NameId name, NameOf owner);
  std::string name_class(const NameClass& names, NameOf owner);
  std::string paths(const std::vector<IdentityPath>& paths);
  // The lines that the names written so far need.
  std::string declarations() const;

 private:
  std::string prefix(NamespaceId space);

  const Grammar& grammar_;
  NamespaceId default_ = no_namespace;
  std::map<NamespaceId, std::string> prefixes_;
};

}  // namespace hedge::compiler::trees
