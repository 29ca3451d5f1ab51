// Turns a text and the value type that accepted it into the hedge_value of <hedge/events.h>.
#pragma once

#include <hedge/events.h>

#include <string_view>

#include "runtime/format/tables.h"
#include "runtime/observers/observer.h"

namespace hedge {

class TypedValues {
 public:
  // `tables` is null without a grammar, and then only untyped() may be called.
  TypedValues(const Tables* tables, const ObservedDocument& document)
      : tables_(tables), document_(document) {}

  static hedge_value untyped(std::string_view text);
  // If white space has to be changed, the text is written at `room`, which moves on. It needs at
  // most text.size() bytes, and may be null for a text that is normalized already.
  hedge_value typed(ValueTypeId type, std::string_view text, char*& room) const;
  bool take_item(hedge_value& list, hedge_value& item) const;

 private:
  hedge_value from_default(const values::Type& defaulted) const;
  void add_meaning(const values::Type& type, hedge_value& value) const;

  const Tables* tables_;
  const ObservedDocument& document_;
};

}  // namespace hedge
