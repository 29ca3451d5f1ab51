// The function that reads an element from the end of its name: the attributes, and then either a
// value and the end tag, or a new frame for the function of its content.
#pragma once

#include "compiler/codegen/llvm/emit_attributes.h"
#include "compiler/codegen/llvm/program.h"

namespace hedge::compiler {

void emit_element(const Program& program, ElementId element, AttributeFunctions& attributes,
                  ValueFunctions& values);

}  // namespace hedge::compiler
