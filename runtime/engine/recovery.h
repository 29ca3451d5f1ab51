// What the table engine does after an error in a start tag. It does not guess which mistake was
// made: it goes on with a thread for each likely one, and lets the children that follow decide.
#pragma once

#include <cstdint>

#include "runtime/diagnostics/explanations.h"
#include "runtime/engine/candidates.h"

namespace hedge {

// Both functions report the error, which is in the start tag of the innermost element.
class Recovery : EngineParts {
 public:
  Recovery(const EngineParts& parts, Candidates& candidates, Explanations& explanations)
      : EngineParts(parts), candidates_(candidates), explanations_(explanations) {}

  // Leaves the candidates that the child would have had in its right place.
  void recover_from_child(const StartTag& start, KnownName name, bool parent_may_be_value);
  void recover_from_attributes(const StartTag& start);

 private:
  bool reach(NfaStateId state);
  void resume_after(const tables::NfaState& state, const std::uint64_t* registers, KnownName name);

  Candidates& candidates_;
  Explanations& explanations_;
  Buffer<NfaStateId> reached_;
  Buffer<std::uint8_t> is_reached_;  // by NfaStateId
};

}  // namespace hedge
