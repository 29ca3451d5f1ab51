// The parts of a compact schema that leave no nodes: its declarations and its annotations, which
// are checked and then dropped.
#pragma once

#include <map>
#include <string>

#include "compiler/frontend/relaxng/compact_tokens.h"
#include "compiler/frontend/relaxng/syntax.h"

namespace hedge::compiler::relaxng {

struct Declarations {
  Namespace default_namespace;
  std::map<std::string, Namespace> namespaces;
  std::map<std::string, std::string> libraries;

  llvm::Expected<Namespace> resolve(const std::string& prefix, Location location) const;
};

llvm::Expected<Declarations> read_declarations(Tokens& tokens);

class Annotations {
 public:
  struct Found {
    bool attributes = false;
    bool elements = false;  // documentation too
  };

  Annotations(Tokens& tokens, const Declarations& declarations)
      : tokens_(tokens), declarations_(declarations) {}

  // `## comments` and `[ ... ]` before a construct.
  llvm::Expected<Found> skip_leading();
  // `>> name [ ... ]` after one. True if there were any.
  llvm::Expected<bool> skip_following();
  // `name [ ... ]`
  llvm::Error skip_element();

 private:
  llvm::Expected<std::string> namespace_of(const Token& name) const;
  llvm::Expected<bool> skip_attributes(bool is_outermost);
  llvm::Error open_element(bool is_outermost);

  Tokens& tokens_;
  const Declarations& declarations_;
};

}  // namespace hedge::compiler::relaxng
