// The steps through content that need no knowledge of the state at compile time: they serve the
// children that a model did not predict, and the states that have no code of their own.
#pragma once

#include "compiler/codegen/llvm/program.h"

namespace hedge::compiler {

inline constexpr std::string_view name_ends = "> /\n\r\t";

// NativeCode::functions and NativeCode::state_functions.
struct StateTable {
  ir::Symbol functions;
  ir::Symbol state_functions;

  Value function_of(Value state) const;
};

// A step goes on with the address after it and the next state, or else to `stopped`, once it or the
// child has handed off.
class Steps {
 public:
  // Writes the shared functions, and that of the shared model.
  Steps(const Program& program, const StateTable& table);

  // Reads a comment, a CDATA section, or a child whose name the cache explains.
  ir::Results take_any_step(Value machine, Value frame, Value input, Block stopped) const;
  ir::Results call_any_step(Value machine, Value frame, Value input, Block stopped) const;
  Value skip_indentation(Value frame, Value input, bool has_children, bool may_end) const;
  // These two end the function of a model. The second is for a hand-off, which it may yet undo.
  void go_on_in(Value state, Value machine, Value frame, Value input) const;
  void leave_stopped(Value machine, Value frame) const;

 private:
  Value record_of(Value state) const;
  void emit_any_step(Code code) const;
  void emit_typed_step(Code code) const;
  void emit_shared_model(Code code) const;
  void emit_watched_content(Code code) const;

  const Program& program_;
  StateTable table_;
  ir::Symbol records_;
  ir::Function any_step_;
  ir::Function typed_step_;  // only where there is xsi:type
};

// Whether a text that is not all white space starts at `input`, which is after white space.
Value starts_text(Value input);

}  // namespace hedge::compiler
