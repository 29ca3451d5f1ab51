// Runs generated code on the table engine's stack.
//
// The engine calls run() between tokens when the innermost frame has a deterministic state without
// a value exit, and is not faulty. Generated code advances that frame's state and registers, opens
// and closes frames above it, and stops before any token that it does not take. It does not close
// a frame that was open when it started. It leaves open no frame whose state has a value exit.
//
// For each frame that it leaves open it has set all of Frame, the registers and the sibling count,
// and has called Identity::start_element if the name is watched or the case has constraints. The
// engine then tells the reader of those frames and works out their details.
#pragma once

#include <string_view>

#include "runtime/engine/element_stack.h"
#include "runtime/identity/identity.h"
#include "runtime/reader/reader.h"
#include "runtime/values/value_checker.h"

namespace hedge {

struct NativeCode;

struct NativeContext {
  const Tables* tables;
  Reader* reader;
  ElementStack* stack;  // frames.size() must be right whenever Identity may report a fault
  ValueChecker* values;
  Identity* identity;
  std::uint64_t max_depth;
  std::uint64_t max_attributes;
  std::uint64_t max_token_size;
};

class NativeRunner {
 public:
  // At the root of each document, and when code arrives in the middle of one. False if the code
  // is null or cannot run on this machine, and then nothing else is called.
  bool start(const NativeCode* code, const NativeContext& context);
  // The table engine has read this tag, whose bindings are in scope.
  void learn_prefixes(const StartTag& tag);
  void binding_changed(std::string_view prefix);
  const char* run(const char* input);
};

}  // namespace hedge
