// What the identity checks are told by an engine, and what they ask of it.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/support/fault.h"
#include "runtime/support/ids.h"
#include "runtime/support/message.h"

namespace hedge {

// A text with the type that accepted it. The type is none if no type did, which has been reported.
struct TypedText {
  NameId name;  // of the attribute
  ValueTypeId type;
  std::string_view text;
};

// How an element ended, for a field that selects it.
enum class ElementValue : std::uint8_t { simple, complex, nil };

class IdentityHost : public FaultSink {
 public:
  // For an offset in the current token, or that of an open element.
  virtual Position locate(std::uint64_t offset) = 0;
  // For a value from the document, which may have to be hidden.
  virtual Quoted quote(std::string_view value) const = 0;

 protected:
  ~IdentityHost() = default;
};

}  // namespace hedge
