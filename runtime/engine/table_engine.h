// Runs the automaton on the reader's events. It handles every schema and every document, and after
// an error it goes on in a way that keeps one fault to one error.
//
// open_element.cpp has start tags, table_engine.cpp text and end tags, and recovery.cpp what
// follows an error.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/engine/element_stack.h"
#include "runtime/engine/explain.h"
#include "runtime/engine/held_text.h"
#include "runtime/engine/reporter.h"
#include "runtime/engine/step_cache.h"
#include "runtime/engine/tag_matcher.h"
#include "runtime/engine/thread_sets.h"
#include "runtime/identity/identity.h"

namespace hedge {

struct EngineParts {
  const Tables& tables;
  Reader& reader;
  ElementStack& stack;
  ValueChecker& values;
  Identity& identity;
  Reporter& reporter;
  std::uint64_t max_alternatives;
  std::uint64_t max_value_size;
};

class TableEngine {
 public:
  explicit TableEngine(const EngineParts& parts);

  void schema_changed() { steps_.forget(); }
  void start_document();
  void start_element(const StartTag& tag);
  void end_element();
  void text(std::string_view text, TextForm form, std::uint64_t offset);
  void other_content();
  void binding_changed() { tag_.forget_prefixes(); }

  // Not right after an error, since only this engine keeps that from giving further ones.
  bool may_skim() const {
    return !is_holding_ && !has_refused_text_ && stack_.frames.back().state < gap &&
           !stack_.details.back().faulty && stack_.details.back().grace == 0;
  }
  // Takes over the frames that generated code has left open.
  void adopt_frames();

 private:
  std::size_t top() const { return stack_.frames.size() - 1; }
  void open_element(const StartTag& tag);
  bool succeeded(bool allocated) {
    if (!allocated) reporter_.out_of_memory();
    return allocated;
  }
  void commit_threads(std::size_t level);
  TypeId type_of(const tables::Definition& definition, NameId selected) const;
  bool has_name(DefinitionId definition, KnownName name) const;

  // Start tags.
  bool push_frame(const StartTag& tag, KnownName name);
  std::size_t registers_after(std::size_t level) const;
  std::span<const tables::Case> cases_for(StateId state, KnownName name) const;
  const tables::Case* find_case(std::size_t level, std::span<const tables::Case> cases) const;
  const Step& work_out_step(const StepCache::Key& key);
  StateId find_bare_start(const tables::Case& taken, NameId name) const;
  NameId find_selected_type() const;
  void add_candidate(const tables::Definition& definition);
  void find_candidates(std::size_t parent, KnownName name);
  bool open_by_case(const tables::Case& taken);
  bool open_rivals(OpenId open);
  std::uint64_t* enter(StateId state);
  void add_threads(VariantId variant);
  bool is_watched(NameId name) const {
    return !tables_.identity.watched.empty() && tables_.identity.watched[name] != 0;
  }
  bool tell_identity(const Candidate& chosen);
  std::span<const ConstraintId> constraints_of_candidates(const Candidate& chosen);
  Holding with_exits(Holding holding, Slice exits) const;
  Holding find_holding() const;
  void hold_text(Holding holding);

  // Text and end tags.
  template <class F>
  void for_each_exit(F f);
  Spacing spacing() const;
  void check_spacing(Spacing least_strict, std::uint64_t offset);
  bool read_text();
  ValueTypeId find_result();
  bool close_plainly();
  void pop_frame();
  void take(const tables::Outcome& outcome);
  void advance_parent(const FrameDetail& child, NameId name);
  void advance_threads(const FrameDetail& child, NameId name);

  // After an error.
  [[gnu::cold]] void refuse_long_value();
  [[gnu::cold]] void refuse_text(std::string_view text, std::uint64_t offset);
  void recover_from_child(const StartTag& tag, KnownName name);
  void resume_after(const tables::NfaState& state, const std::uint64_t* registers, KnownName name);
  void recover_from_attributes(const StartTag& tag);

  const Tables& tables_;
  Reader& reader_;
  ElementStack& stack_;
  ValueChecker& values_;
  Identity& identity_;
  Reporter& reporter_;
  std::uint64_t max_value_size_;
  TagMatcher tag_;
  StepCache steps_;
  Step step_ = {};  // the last that was worked out
  ThreadSets threads_;
  HeldText held_;
  Explainer explainer_;

  bool is_holding_ = false;        // the innermost element has had no child, and may be a value
  bool has_refused_text_ = false;  // since the last tag
  Buffer<Candidate> candidates_;
  Candidate chosen_ = {};  // the first whose attributes fit
  Buffer<VariantId> variants_;
  Buffer<TypeId> result_;
  Buffer<TypedText> typed_attributes_;
  Buffer<ConstraintId> scope_of_;
  Buffer<NfaStateId> reached_;
};

}  // namespace hedge
