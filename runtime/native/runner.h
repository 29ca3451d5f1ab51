// Runs generated code on the table engine's stack.
//
// The engine calls run() between tokens when the innermost frame has a deterministic state without
// a value exit, and has no error. Generated code advances that frame's state and registers, opens
// and closes frames above it, and stops before any token that it does not take. It does not close
// a frame that was open when it started. It leaves open no frame whose state has a value exit.
//
// For each frame that it leaves open it has set all of Frame, the registers and the sibling count,
// and has announced the start to the observers that watch it. The engine then tells the reader of
// those frames and works out their details.
#pragma once

#include <hedge/hedge.h>

#include <string_view>

#include "runtime/native/abi/native_code.h"
#include "runtime/native/announcer.h"
#include "runtime/native/name_cache.h"

namespace hedge {

class NativeRunner : native::Parts {
 public:
  // The options have their defaults filled in, and outlive the runner.
  NativeRunner(const native::Parts& parts, const hedge_options& options)
      : Parts(parts), options_(options), announcer_(parts) {}
  NativeRunner(const NativeRunner&) = delete;
  NativeRunner& operator=(const NativeRunner&) = delete;
  ~NativeRunner();

  // At the root of each document, and when code arrives in the middle of one. False if the code
  // is null or cannot run on this machine or within the limits, and then nothing else is called.
  bool start(const NativeCode* code);

  void binding_changed(std::string_view prefix) { names_.binding_changed(prefix); }
  const char* run(const char* input);

 private:
  static native::Services services();
  bool allocate();
  void count_child(const Frame* parent, NameId name, std::string_view written) const;
  bool accepts(ValueTypeId type, std::string_view text, native::TextSyntax syntax);

  const hedge_options& options_;
  const NativeCode* code_ = nullptr;
  std::uint64_t fingerprint_ = 0;
  std::size_t last_parent_ = 0;
  void* memory_ = nullptr;
  native::Machine* machine_ = nullptr;
  native::Names names_;
  native::Announcer announcer_;
  Buffer<char> decoded_;
};

}  // namespace hedge
