// Tells the observers of what generated code has read.
//
// Generated code only says where the tags of a watched element are. What an observer needs beyond
// that is read again from the input, which is known to be well-formed and valid. Text needs no help
// from generated code at all: where it is followed every tag is announced, so the text is what lies
// between one announcement and the next.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/automaton/element_stack.h"
#include "runtime/automaton/tag_matcher.h"
#include "runtime/diagnostics/reporter.h"
#include "runtime/native/abi/machine.h"
#include "runtime/native/plain_tag.h"
#include "runtime/observers/observers.h"

namespace hedge::native {

// What generated code runs beside.
struct Parts {
  const Tables& tables;
  Reader& reader;
  ElementStack& stack;
  TagMatcher& tag;
  ValueChecker& values;
  Reporter& reporter;
  Observers& observers;
};

class Announcer : Parts {
 public:
  explicit Announcer(const Parts& parts) : Parts(parts), plain_tag_(tables, reader) {}

  [[nodiscard]] bool bind(Machine& machine);
  // Before and after generated code runs.
  void start_run(const char* input) {
    text_start_ = input;
    machine_->watched_names = observers.watched_names();
  }
  void end_run(const char* stop) { announce_text(stop); }

  // As the members of Services.
  bool announce_start(const Frame& frame, const ElementFacts& facts, const char* close);
  void announce_end(const Frame& frame, const char* end);
  void announce_leaf(const Frame& frame, const ElementFacts& facts, const char* close,
                     const char* text_end, const char* end);

 private:
  std::uint64_t offset_of(const char* input) const {
    return reinterpret_cast<std::uintptr_t>(input) + machine_->offset_bias;
  }
  // It also makes the frame the innermost of the stack, which is where errors are reported.
  ElementEvent event_of(const Frame& frame, const char* tag_end) const;
  bool keys_need_end(const Frame& frame, const ElementFacts& facts) const;
  bool starts_for_identity(const ElementFacts& facts) const;
  void start_for_identity(const Frame& frame, const ElementFacts& facts, const char* tag_end);
  // Returns whether the element is nil.
  bool start_for(ObserverSet audience, const Frame& frame, const ElementFacts& facts,
                 const char* tag_end);
  bool is_for_assertions(ObserverSet audience, const ElementFacts& facts) const;
  bool give_leaf_to_assertions(const Frame& frame, const ElementFacts& facts, const char* close,
                               const char* text_end);
  bool add_values(ElementStart& element);
  void announce_bare_leaf(ObserverSet audience, const Frame& frame, TypeId type,
                          const char* tag_end, const char* end);
  void announce_full_leaf(const Frame& frame, const ElementFacts& facts, const char* close,
                          const char* text_end, const char* end);
  TypedValue value_of(const Frame& frame, const ElementFacts& facts, std::string_view written);

  void announce_text(const char* end) {
    if (end != text_start_ && observers.follow_text()) read_text(text_start_, end);
  }
  void read_text(const char* input, const char* end);
  const char* read_section(const char* input);

  Machine* machine_ = nullptr;
  const char* text_start_ = nullptr;  // after the last tag that was announced
  PlainTag plain_tag_;
  Buffer<char> decoded_;
  Buffer<TypedValue> identity_values_;
  Buffer<TypedValue> typed_values_;
};

}  // namespace hedge::native
