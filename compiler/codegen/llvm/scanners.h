// The functions that pass over text, comments and white space. They are the same for every schema,
// but are generated so that they have the vectors of the target.
#pragma once

#include "compiler/codegen/llvm/primitives.h"

namespace hedge::compiler {

struct Scanners {
  // (input, byte): to the first `<`, `&`, control character or given byte, or else to a character
  // that is at most a window before the first that is not well-formed.
  ir::Function characters;
  // (machine, input, byte): over well-formed text with its references, to the first `<`, or to a
  // fault. The byte is the closing quote, at which it also stops, or `]` in content.
  ir::Function any_text;
  // (input, whether CDATA may stand there): after the comment or the CDATA section, or null.
  ir::Function section;
  // (machine, input, a value type or none): over a valid text with such sections, to its `</`, or
  // else null.
  ir::Function sections;
  // (machine, input): over text, to its `<` or to a fault. It is made for long texts.
  ir::Function text;
  // (input): after white space.
  ir::Function spaces;
  // (frame, input): the same, and sets the frame's guess for the next time.
  ir::Function indentation;
};

Scanners emit_scanners(ir::Module& module);

// A loop that goes on at the first window that has a byte outside `set`.
struct RunEnd {
  Value start;  // of that window
  Window window;
  Value index;  // of that byte
};
RunEnd skip_run(Value input, const ByteSet& set, std::size_t width);

Value skip_spaces(Value input);

// Vectors for text that is often long.
inline constexpr std::size_t wide_window = 2 * native::window;

}  // namespace hedge::compiler
