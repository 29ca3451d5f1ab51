// The errors about the children, the text and the end of the innermost element. Each function adds
// one error, which the reporter has admitted.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/automaton/held_text.h"
#include "runtime/diagnostics/definitions.h"
#include "runtime/diagnostics/routes.h"
#include "runtime/diagnostics/value_errors.h"

namespace hedge {

class ContentErrors : Scene {
 public:
  ContentErrors(const Scene& scene, Expected& expected, Definitions& definitions)
      : Scene(scene),
        expected_(expected),
        definitions_(definitions),
        value_errors_(values, expected),
        routes_(scene, expected) {}

  // Whether a sibling has been reported for the same inherited namespace. It adds no error.
  bool repeats_wrong_namespace(const StartTag& start) const;
  void unexpected_element(const StartTag& start, KnownName name, bool belongs_here);
  void unexpected_text(std::size_t level, std::string_view text, std::uint64_t offset);
  void wrong_spacing(Spacing spacing, std::uint64_t offset);
  // `held` is null if the element had children or cannot be a value.
  void wrong_end(HeldText* held);

 private:
  // What may come next in an element.
  struct Next {
    bool may_end = false;
    bool may_be_value = false;
  };

  // A child in another namespace than its parent wants.
  struct Misplaced {
    std::uint64_t parent_stamp = 0;
    std::uint64_t found = 0;  // a hash of the namespace
    NamespaceId wanted = none<NamespaceId>;
  };

  Next find_next(std::size_t level);
  void write_next(Message& message, std::size_t level, const Next& next);
  bool has_reached_its_count(std::size_t level, KnownName name) const;
  void write_refusal(Message& message, KnownName name, const Next& next);
  bool find_lacking_registers(const tables::NfaState& state, const std::uint64_t* registers);
  void lead_with_needed_children(std::size_t level);
  Message explain_order(const StartTag& start, KnownName name, const Next& next, bool belongs_here);

  Expected& expected_;
  Definitions& definitions_;
  ValueErrors value_errors_;
  Routes routes_;
  Buffer<ValueTypeId> value_types_;
  Buffer<std::uint64_t> registers_;
  Buffer<std::uint8_t> is_lacking_;  // by register
  Misplaced misplaced_;
};

}  // namespace hedge
