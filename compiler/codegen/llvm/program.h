// What the functions of one generated program know of each other.
#pragma once

#include "compiler/codegen/llvm/scanners.h"
#include "compiler/codegen/plan/plan.h"

namespace hedge::compiler {

// Both kinds of function return the address after the element's end and its result. They return
// null once they have set the machine's `stop` and `top`.

// (machine, the parent's frame, the `<`, the end of the name, the name)
inline ir::Signature element_signature() {
  return {{ir::pointer, ir::i32}, {ir::pointer, ir::pointer, ir::pointer, ir::pointer, ir::i32}};
}

// (machine, frame, input, state)
inline ir::Signature content_signature() {
  return {{ir::pointer, ir::i32}, {ir::pointer, ir::pointer, ir::pointer, ir::i32}};
}

struct Program {
  ir::Module& module;
  const Tables& tables;
  const Plan& plan;
  const Scanners& scanners;
  IndexVector<ElementId, ir::Function> elements = {};
  IndexVector<ModelId, ir::Function> models = {};
  // It runs the function of a state, and then announces the end of the element.
  ir::Function watched_content = {};
  ir::Symbol element_facts = {};  // Plan::element_facts
};

}  // namespace hedge::compiler
