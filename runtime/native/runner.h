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
#include "runtime/native/abi/native_code.h"
#include "runtime/native/name_cache.h"
#include "runtime/reader/reader.h"
#include "runtime/values/value_checker.h"

namespace hedge {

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
  NativeRunner() = default;
  NativeRunner(const NativeRunner&) = delete;
  NativeRunner& operator=(const NativeRunner&) = delete;
  ~NativeRunner();

  // At the root of each document, and when code arrives in the middle of one. False if the code
  // is null or cannot run on this machine or within the limits, and then nothing else is called.
  bool start(const NativeCode* code, const NativeContext& context);

  void binding_changed(std::string_view prefix) { names_.binding_changed(prefix); }
  const char* run(const char* input);

 private:
  static native::Services services();
  bool allocate();
  void count_child(const Frame* parent, NameId name, std::string_view written) const;
  bool accepts(ValueTypeId type, std::string_view text, native::Spelling spelling);
  std::span<const Frame> stack_up_to(const Frame* frame) const;
  void start_noted(const Frame* frame, const native::NotedElement& element);
  void end_noted(const Frame* frame, const native::NotedElement& element, TypedText value);
  void add_ids(const TypedText& value, std::uint64_t offset);

  const NativeCode* code_ = nullptr;
  std::uint64_t fingerprint_ = 0;
  NativeContext context_ = {};
  std::size_t last_parent_ = 0;
  void* memory_ = nullptr;
  native::Machine* machine_ = nullptr;
  native::Names names_;
  Buffer<char> decoded_;
  Buffer<TypedText> attributes_;
};

}  // namespace hedge
