// Tells the observers of the elements that the table engine reads.
#pragma once

#include "runtime/engine/candidates.h"
#include "runtime/observers/observers.h"

namespace hedge {

// Both functions are for the innermost element.
class Announcer : EngineParts {
 public:
  Announcer(const EngineParts& parts, Observers& observers, Candidates& candidates)
      : EngineParts(parts), observers_(observers), candidates_(candidates) {}

  // Returns whether the element's value is needed whole.
  bool start(const StartTag& start_tag);
  void end(ContentKind kind, const TypedValue& value);

 private:
  ElementEvent event() const {
    return {stack.frames.back().name, stack.top(), stack.frames.span(), reader.tag_end()};
  }

  Observers& observers_;
  Candidates& candidates_;
  Buffer<TypedValue> typed_values_;
};

}  // namespace hedge
