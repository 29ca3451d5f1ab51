// Collects the errors of one stage, so that an author sees several at once. A stage runs only if
// those before it found none, and may rely on what they check.
//
// It also says when to give up. A schema can make much of little: a thousand types that each take
// in one group of a thousand elements. Work of that kind is paid for with `afford`.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "compiler/support/diagnostic.h"

namespace hedge::compiler::xsd {

class Errors {
 public:
  explicit Errors(std::uint32_t max_nesting);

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
  // A file says that it needs XSD 1.1, and is being read as 1.0. An error should tell.
  void expect_xsd11(Location claim) { xsd11_claim_ = claim; }
  // Something that only XSD 1.1 gives a meaning has been passed over.
  void suspect_xsd11() { suspects_xsd11_ = true; }
  bool expects_xsd11() const { return xsd11_claim_.has_value(); }
  // Whether the errors may be due to reading the schema as XSD 1.0.
  bool suspects_xsd11() const { return suspects_xsd11_; }

  // A step is about one look-up in a table. After the first refusal the stage must wind down, and
  // what it reports on the way is dropped.
  bool afford(std::uint64_t steps, Location location);

  bool empty() const { return found_.empty(); }
  // The first errors in the order of their places, each once.
  llvm::Error take();

 private:
  std::vector<Diagnostic> found_;
  std::optional<Location> xsd11_claim_;
  std::uint64_t steps_left_;
  bool suspects_xsd11_ = false;
  bool has_given_up_ = false;
  Diagnostic dropped_;
};

}  // namespace hedge::compiler::xsd
