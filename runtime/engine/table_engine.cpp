#include "runtime/engine/table_engine.h"

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/hash.h"

namespace hedge {
namespace {

// The reader passes no control characters but white space, so no byte of that is above a space.
bool is_indentation(std::string_view text) {
  if (text.size() < 8) return std::ranges::all_of(text, [](unsigned char c) { return c <= ' '; });
  const auto is_blank_at = [&](std::size_t at) {
    const auto word = load_word<std::uint64_t>(text.data() + at);
    return ((word | (word + 0x5f5f5f5f5f5f5f5f)) & 0x8080808080808080) == 0;
  };
  for (std::size_t at = 0; at + 8 < text.size(); at += 8) {
    if (!is_blank_at(at)) return false;
  }
  return is_blank_at(text.size() - 8);
}

}  // namespace

TableEngine::TableEngine(const EngineParts& parts, Observers& observers,
                         std::uint64_t max_value_size)
    : EngineParts(parts),
      observers_(observers),
      max_value_size_(max_value_size),
      held_(values),
      steps_(tables, stack),
      candidates_(parts),
      explanations_({tables, reader, stack, threads, tag, values, reporter}),
      recovery_(parts, candidates_, explanations_),
      announcer_(parts, observers, candidates_) {}

// ---- Start tags ----

void TableEngine::start_document() {
  is_holding_ = false;
  has_refused_text_ = false;
  tag.forget_prefixes();
  explanations_.expected.start_document();
  threads.drop_from(0);
  if (succeeded(stack.reset(tables) && steps_.allocate() &&
                stack.frames.push({gap, foreign_name, nullptr, 0, 0}) &&
                stack.details.push({.stamp = stack.next_stamp(0)}))) {
    candidates_.open_document();
  }
}

bool TableEngine::push_frame(const StartTag& start, KnownName name) {
  const std::uint64_t stamp = stack.next_stamp(start.offset);
  const std::uint64_t place =
      stack.count_child(name.id, name.id == name.others, start.name.written);
  const std::size_t registers = stack.registers_after(tables, stack.top());
  // Recovery may give the parent other registers, and then this frame's move up.
  const std::size_t most = std::size_t{2} * tables.header[0].most_registers;
  return succeeded(
      stack.registers.reserve(registers + most) &&
      stack.details.emplace(stamp, place, nullptr, registers, threads.end()) &&
      stack.frames.emplace(none<StateId>, name.id, nullptr, std::uint64_t{0}, start.offset));
}

void TableEngine::adopt_frames() {
  for (std::size_t level = stack.details.size(); level < stack.frames.size(); ++level) {
    const Frame& frame = stack.frames[level];

    const FrameDetail detail{stack.stamp_of(frame.offset), stack.counted_place(level),
                             steps_.case_that_opened(level),
                             stack.registers_after(tables, level - 1), threads.end()};
    if (!succeeded(stack.details.push(detail) &&
                   reader.push_element({frame.tag, frame.tag_size}))) {
      return;
    }
  }
}

void TableEngine::start_element(const StartTag& start) {
  const std::size_t parent = stack.top();
  const bool has_misplaced_text = is_holding_ && !held_.is_blank() && !read_text();
  const StateId state = stack.frames[parent].state;
  const Step& step = steps_.find({state, tag.space_of(start.name), start.name.local});
  if (!push_frame(start, step.name)) return;
  stack.details.back().taken = step.taken;
  if (step.bare_start != none<StateId> && !has_misplaced_text && start.attributes.empty() &&
      start.bindings.empty() && observers_.watching(step.name.id) == 0) {
    has_refused_text_ = false;
    candidates_.enter(step.bare_start);
    return hold_text(step.holding);
  }
  if (state != none<StateId>) open_element(start, step, has_misplaced_text);
  const bool is_needed_whole = !reader.stopped() && announcer_.start(start);
  if (stack.frames.back().state == none<StateId>) return;
  const Holding holding = find_holding();
  hold_text({holding.is_held, is_needed_whole ? none<ValueTypeId> : holding.only});
}

// Gives the new frame its state or its threads. It is left without if its content cannot be
// checked.
void TableEngine::open_element(const StartTag& start, const Step& step, bool has_misplaced_text) {
  const std::size_t parent = stack.top() - 1;
  const tables::Case* taken = step.taken;
  if (!succeeded(tag.load(start))) return;
  if (tag.xsi_type() != nullptr) {
    stack.details.back().selected = candidates_.find_selected_type();
    stack.count_type(stack.details.back().selected);
  }
  candidates_.clear();
  if (taken == nullptr) candidates_.add_from_threads(parent, step.name);
  if (taken == nullptr && candidates_.empty()) {
    recovery_.recover_from_child(start, step.name, is_holding_);
  } else if (has_misplaced_text && reporter.admit()) {
    explanations_.content.unexpected_text(parent, trim(held_.text()), stack.frames[parent].offset);
  }
  is_holding_ = false;
  has_refused_text_ = false;
  if (taken == nullptr && candidates_.empty()) return;
  const bool fits = taken != nullptr ? candidates_.open_by_case(*taken)
                                     : candidates_.open_candidates(none<OpenId>);
  if (!fits) recovery_.recover_from_attributes(start);
}

Holding TableEngine::find_holding() const {
  const StateId state = stack.frames.back().state;
  if (state != gap) return with_exits(tables, {}, tables.states[state].exits);
  Holding holding;
  threads.for_each(stack.top(), [&](const tables::NfaState& thread, const auto*) {
    holding = with_exits(tables, holding, thread.exits);
  });
  return holding;
}

void TableEngine::hold_text(Holding holding) {
  is_holding_ = holding.is_held;
  if (is_holding_) held_.begin(holding.only);
}

// ---- Text ----

Spacing TableEngine::spacing() const {
  const StateId state = stack.frames.back().state;
  if (state != gap) return tables.states[state].spacing;
  Spacing strictest = Spacing::any;
  threads.for_each(stack.top(), [&](const tables::NfaState& thread, const std::uint64_t*) {
    strictest = std::max(strictest, tables.types[tables.variants[thread.variant].type].spacing);
  });
  return strictest;
}

// Drops the threads whose spacing forbids what stands at `offset`.
void TableEngine::check_spacing(Spacing least_strict, std::uint64_t offset) {
  if (has_refused_text_ || spacing() < least_strict) return;
  threads.begin();
  threads.for_each(stack.top(),
                   [&](const tables::NfaState& thread, const std::uint64_t* registers) {
                     if (tables.types[tables.variants[thread.variant].type].spacing >= least_strict)
                       return;
                     threads.keep(thread, registers);
                   });
  if (threads.gathered() != 0) return commit_threads(stack.top());
  has_refused_text_ = true;
  if (reporter.admit()) explanations_.content.wrong_spacing(spacing(), offset);
}

// False, and nothing changes, if no text may come here.
bool TableEngine::read_text() {
  StateId& state = stack.frames.back().state;
  if (state != gap && tables.states[state].on_text != gap) {
    const StateId next = tables.states[state].on_text;
    if (next != none<StateId>) state = next;
    return next != none<StateId>;
  }
  threads.begin();
  threads.for_each(stack.top(),
                   [&](const tables::NfaState& thread, const std::uint64_t* registers) {
                     for (const tables::Move& move : tables.moves[thread.moves]) {
                       if (move.child != text_letter || !tables.holds(move.guard, registers))
                         continue;
                       threads.add(move.target, registers, move.action);
                     }
                   });
  if (threads.gathered() == 0) return false;
  commit_threads(stack.top());
  return true;
}

void TableEngine::text(std::string_view text, TextForm form, std::uint64_t offset) {
  const StateId state = stack.frames.back().state;
  if (state == none<StateId>) return;
  const Spacing forbidding = form == TextForm::plain ? Spacing::nothing : Spacing::plain;
  if (state == gap || tables.states[state].spacing >= forbidding) [[unlikely]] {
    if (is_holding_ || is_blank(text) || spacing() == Spacing::nothing) {
      check_spacing(forbidding, offset);
    }
  }
  if (is_holding_) {
    if (succeeded(held_.add(tables.values, text)) && held_.longest_part() > max_value_size_) {
      reporter.refuse_long_value(stack.frames.back().offset, max_value_size_);
    }
  } else if (!is_indentation(text) && !has_refused_text_ && !read_text()) {
    refuse_text(text, offset);
  }
}

void TableEngine::refuse_text(std::string_view text, std::uint64_t offset) {
  has_refused_text_ = true;
  stack.details.back().children_to_skip_errors_in = 1;
  offset += trim(text).data() - text.data();
  if (reporter.admit()) explanations_.content.unexpected_text(stack.top(), trim(text), offset);
}

void TableEngine::other_content() {
  if (stack.frames.back().state != none<StateId>) check_spacing(Spacing::nothing, reader.offset());
}

// ---- End tags ----

// Calls f for the exits of the innermost element whose guards hold.
template <class F>
void TableEngine::for_each_exit(F f) {
  const auto try_exits = [&](Slice exits, const std::uint64_t* registers) {
    for (const tables::Exit& exit : tables.exits[exits]) {
      if (exit.guard == always || tables.holds(exit.guard, registers)) f(exit);
    }
  };
  if (const StateId state = stack.frames.back().state; state < gap) {
    return try_exits(tables.states[state].exits, stack.registers_of(stack.top()));
  }
  threads.for_each(stack.top(),
                   [&](const tables::NfaState& thread, const std::uint64_t* registers) {
                     try_exits(thread.exits, registers);
                   });
}

// Fills result_, and returns the first value type that accepted the text.
ValueTypeId TableEngine::find_result() {
  ValueTypeId accepted = none<ValueTypeId>;
  if (is_holding_) {
    for_each_exit([&](const tables::Exit& exit) {
      if (exit.value == none<ValueTypeId> || !held_.has_type(exit.value)) return;
      if (accepted == none<ValueTypeId>) accepted = exit.value;
      succeeded(result_.push(exit.type));
    });
    const tables::Case* taken = stack.details.back().taken;
    const bool is_decided = !result_.empty() && taken != nullptr && taken->outcomes.count == 1;
    if (is_decided || (!held_.is_blank() && !read_text())) return accepted;
  }
  for_each_exit([&](const tables::Exit& exit) {
    if (exit.value == none<ValueTypeId>) succeeded(result_.push(exit.type));
  });
  return accepted;
}

// The end of an element that has one way to end, which its parent has foreseen. False, and nothing
// changes, for others and for a wrong value.
bool TableEngine::close_plainly() {
  const StateId state = stack.frames.back().state;
  const FrameDetail& detail = stack.details.back();
  if (state >= gap || detail.taken == nullptr || detail.taken->outcomes.count != 1 ||
      tables.states[state].exits.count != 1 || !tables.identity.constraints.empty() ||
      observers_.watching(stack.frames.back().name) != 0) {
    return false;
  }
  const tables::Exit& exit = tables.exits[tables.states[state].exits.first];
  const tables::Outcome& outcome = tables.outcomes[detail.taken->outcomes.first];
  if (exit.guard != always || outcome.target == gap ||
      is_holding_ != (exit.value != none<ValueTypeId>) ||
      (is_holding_ && (may_hold_ids(tables.values, exit.value) || !held_.has_type(exit.value)))) {
    return false;
  }
  pop_frame();
  take(outcome);
  return true;
}

// Popping leaves the records where they are.
void TableEngine::pop_frame() {
  is_holding_ = false;
  has_refused_text_ = false;
  const bool is_unexpected = stack.details.back().is_unexpected;
  threads.drop_from(stack.details.back().threads);
  stack.frames.pop();
  stack.details.pop();
  std::uint8_t& remaining = stack.details.back().children_to_skip_errors_in;
  if (remaining != 0 && !is_unexpected) --remaining;
}

void TableEngine::take(const tables::Outcome& outcome) {
  if (outcome.action != no_action) {
    tables.run(outcome.action, stack.registers_of(stack.top()));
  }
  stack.frames.back().state = outcome.target;
}

void TableEngine::end_element() {
  if (close_plainly()) return;
  const Frame& frame = stack.frames.back();
  FrameDetail& detail = stack.details.back();
  TypedValue value{frame.name, none<ValueTypeId>, is_holding_ ? held_.text() : std::string_view(),
                   frame.offset};
  result_.clear();
  if (frame.state != none<StateId>) value.type = find_result();
  if (result_.empty()) {
    const bool is_follow_on_error =
        detail.children_to_skip_errors_in != 0 && !(detail.is_unexpected && is_holding_);
    if (frame.state != none<StateId> && !is_follow_on_error && succeeded(!values.out_of_memory()) &&
        reporter.admit()) {
      explanations_.content.wrong_end(is_holding_ ? &held_ : nullptr);
    }
    detail.has_error = true;
  }
  const ContentKind kind = detail.is_nil                     ? ContentKind::nil
                           : is_holding_ || detail.has_error ? ContentKind::simple
                                                             : ContentKind::complex;
  announcer_.end(kind, value);
  pop_frame();
  if (!detail.is_unexpected) advance_parent(detail, frame.name);
}

void TableEngine::advance_parent(const FrameDetail& child, NameId name) {
  if (stack.frames.back().state == none<StateId>) return;
  if (child.taken == nullptr) return advance_threads(child, name);
  const std::span<const tables::Outcome> outcomes = tables.outcomes[child.taken->outcomes];
  auto outcome = outcomes.begin();
  if (outcomes.size() > 1) {
    if (child.has_error) return advance_threads(child, name);
    std::sort(result_.begin(), result_.end());
    result_.truncate(std::unique(result_.begin(), result_.end()) - result_.begin());
    outcome = std::ranges::find_if(outcomes, [&](const tables::Outcome& listed) {
      return std::ranges::equal(tables.type_ids[listed.result], result_);
    });
  }
  if (outcome == outcomes.end() || outcome->target == gap) return advance_threads(child, name);
  take(*outcome);
}

// A child with an error counts as any of the types that it could have had.
void TableEngine::advance_threads(const FrameDetail& child, NameId name) {
  const KnownName known = tables.known_name(name);
  threads.begin();
  threads.for_each(
      stack.top(), [&](const tables::NfaState& thread, const std::uint64_t* registers) {
        for (const tables::Move& move : tables.moves[thread.moves]) {
          if (!tables.has_name(move.child, known) || !tables.holds(move.guard, registers)) continue;
          const TypeId type = tables.type_of(tables.definitions[move.child], child.selected);
          if (child.has_error || std::ranges::find(result_, type) != result_.end()) {
            threads.add(move.target, registers, move.action);
          }
        }
      });
  commit_threads(stack.top());
}

}  // namespace hedge
