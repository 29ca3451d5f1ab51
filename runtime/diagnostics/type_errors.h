// The errors about an element that has no type: it is not declared, its type is abstract, or its
// xsi:type names none that it may have.
#pragma once

#include "runtime/diagnostics/content_errors.h"

namespace hedge {

class TypeErrors : Scene {
 public:
  TypeErrors(const Scene& scene, Expected& expected, Definitions& definitions,
             ContentErrors& content_errors)
      : Scene(scene),
        expected_(expected),
        definitions_(definitions),
        content_errors_(content_errors) {}

  // Adds one error, which the reporter has admitted.
  void no_type(const StartTag& start);

 private:
  bool write_likely_type(Message& message, std::string_view written);

  Expected& expected_;
  Definitions& definitions_;
  ContentErrors& content_errors_;
};

}  // namespace hedge
