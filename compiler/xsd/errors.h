// Collects the errors of one stage, so that an author sees several at once. A stage runs only if
// those before it found none, and may rely on what they check.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "compiler/support/diagnostic.h"

namespace hedge::compiler::xsd {

class Errors {
 public:
  // `rule` is the specification's name for what is broken.
  template <class... Args>
  Diagnostic& add(Location location, std::string_view rule, const char* text, Args&&... args) {
    return add({location, compiler::format(text, std::forward<Args>(args)...) + " [" +
                              std::string(rule) + "]"});
  }
  Diagnostic& add(Diagnostic diagnostic);
  // False if there is none.
  bool add(llvm::Error error);
  // `what` is a construct that only XSD 1.1 has.
  void needs_xsd11(Location location, const std::string& what);

  bool empty() const { return found_.empty(); }
  // The first errors in the order of their places, each once.
  llvm::Error take();

 private:
  std::vector<Diagnostic> found_;
};

}  // namespace hedge::compiler::xsd
