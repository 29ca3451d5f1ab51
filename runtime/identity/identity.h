// IDs, keys, key references and uniqueness, checked beside the automaton.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/support/fault.h"
#include "runtime/tables/frame.h"
#include "runtime/tables/tables.h"
#include "runtime/values/value_checker.h"

namespace hedge {

// A text with the type that accepted it. The type is none if no type did, which has been reported.
struct TypedText {
  NameId name;  // of the attribute
  ValueTypeId type;
  std::string_view text;
};

class IdentityHost : public FaultSink {
 public:
  // For an offset in the current token, or that of an open element.
  virtual Position locate(std::uint64_t offset) = 0;

 protected:
  ~IdentityHost() = default;
};

// How an element ended, for a field that selects it.
enum class ElementValue : std::uint8_t { simple, complex, nil };

class Identity {
 public:
  // Starts a document.
  void reset(const Tables& tables, ValueChecker& values, IdentityHost& host);

  // For a valid value whose type may_hold_ids().
  void add_ids(ValueTypeId type, std::string_view text, std::uint64_t offset);

  // Only for an element that is the scope of constraints or has a watched name; `stack` ends with
  // it. The attributes include the defaults. Returns whether the element's value will be needed.
  bool start_element(std::span<const Frame> stack, std::span<const ConstraintId> scope_of,
                     std::span<const TypedText> attributes);
  void end_element(std::span<const Frame> stack, ElementValue kind, const TypedText& value);

  void finish();
};

}  // namespace hedge
