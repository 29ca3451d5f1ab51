// Runs the automaton on the reader's events. It handles every schema and every document, and after
// an error it goes on in a way that keeps one fault to one error.
//
// This class moves from state to state. At a start tag, Steps looks the name up and Candidates
// picks the types. Recovery takes over after an error there, and Announcer tells the observers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/automaton/held_text.h"
#include "runtime/diagnostics/explanations.h"
#include "runtime/engine/announcer.h"
#include "runtime/engine/candidates.h"
#include "runtime/engine/recovery.h"
#include "runtime/engine/steps.h"

namespace hedge {

class TableEngine : EngineParts {
 public:
  TableEngine(const EngineParts& parts, Observers& observers, std::uint64_t max_value_size);

  void schema_changed() { steps_.forget(); }
  void start_document();
  void start_element(const StartTag& start);
  void end_element();
  void text(std::string_view text, TextForm form, std::uint64_t offset);
  void other_content();

  // Not right after an error, since only this engine keeps that from giving further ones.
  bool may_skim() const {
    return !is_holding_ && !has_refused_text_ && stack.frames.back().state < gap &&
           !stack.details.back().has_error && stack.details.back().children_to_skip_errors_in == 0;
  }
  // Takes over the frames that generated code has left open.
  void adopt_frames();

 private:
  bool push_frame(const StartTag& start, KnownName name);
  void open_element(const StartTag& start, const Step& step, bool has_misplaced_text);
  Holding find_holding() const;
  void hold_text(Holding holding);

  Spacing spacing() const;
  void check_spacing(Spacing least_strict, std::uint64_t offset);
  bool read_text();
  [[gnu::cold]] void refuse_text(std::string_view text, std::uint64_t offset);

  template <class F>
  void for_each_exit(F f);
  ValueTypeId find_result();
  bool close_plainly();
  void pop_frame();
  void take(const tables::Outcome& outcome);
  void advance_parent(const FrameDetail& child, NameId name);
  void advance_threads(const FrameDetail& child, NameId name);

  const Observers& observers_;
  std::uint64_t max_value_size_;
  HeldText held_;
  Steps steps_;
  Candidates candidates_;
  Explanations explanations_;
  Recovery recovery_;
  Announcer announcer_;

  bool is_holding_ = false;        // the innermost element has had no child, and may be a value
  bool has_refused_text_ = false;  // since the last tag
  Buffer<TypeId> result_;
};

}  // namespace hedge
