// What the engine asks of the extension for XSD 1.1's XPath tests, which is in runtime/assertions.
#pragma once

#include <cstdint>

#include "runtime/observers/extension.h"
#include "runtime/support/message.h"

namespace hedge {

struct AssertedValue;

class AssertionChecker : public Extension {
 public:
  // Which of the alternatives that `one` belongs to the tag selects, before its start is announced.
  // `earlier` is the last answer for this tag, or none.
  virtual AlternativeId select(AlternativeId one, const StartTag& tag, AlternativeId earlier) = 0;
  // As in ValueContext, for assertion facets.
  virtual bool satisfies(std::uint32_t facet, const AssertedValue& value) = 0;
  virtual void describe_failure(std::uint32_t facet, const AssertedValue& value, Message& out) = 0;

 protected:
  ~AssertionChecker() = default;
};

}  // namespace hedge
