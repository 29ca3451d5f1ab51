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

  // Shorter ways for generated code to tell of a valid element that nobody else watches. Most of
  // what a simple assertion costs is in events, and these need none. If one refuses, nothing has
  // changed, and the events must follow.
  enum class Interest : std::uint8_t { refused, nothing, end };
  virtual Interest take_start(NameId name, TypeId type, std::size_t depth) = 0;
  // Both ends of an element that is not nil. `value` has accepted the text.
  virtual bool take_leaf(NameId name, TypeId type, std::size_t depth, ValueTypeId value,
                         std::string_view text) = 0;

 protected:
  ~AssertionChecker() = default;
};

}  // namespace hedge
