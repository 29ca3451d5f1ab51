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

TableEngine::TableEngine(const EngineParts& parts)
    : tables_(parts.tables),
      reader_(parts.reader),
      stack_(parts.stack),
      values_(parts.values),
      identity_(parts.identity),
      reporter_(parts.reporter),
      max_value_size_(parts.max_value_size),
      tag_(tables_, values_),
      threads_(tables_, stack_, parts.max_alternatives),
      held_(values_),
      explainer_({tables_, reader_, stack_, threads_, tag_, values_, reporter_}) {}

void TableEngine::commit_threads(std::size_t level) {
  const ThreadSets::Outcome outcome = threads_.commit(level);
  if (outcome == ThreadSets::Outcome::done) return;
  stack_.frames[level].state = none<StateId>;
  if (!succeeded(outcome != ThreadSets::Outcome::out_of_memory)) return;
  reporter_.report({Severity::limit, "alternatives-limit", reader_.locate(reader_.offset()),
                    "the schema can read these children in too many ways at once; "
                    "--max-alternatives raises the limit"});
}

TypeId TableEngine::type_of(const tables::Definition& definition, NameId selected) const {
  const SelectorId selector = definition.traits.selector;
  if (selector == none<SelectorId> || selected == none<NameId>) return definition.type;
  return TypeId{tables_.look_up(tables_.selectors[selector], {selected, selected})};
}

bool TableEngine::has_name(DefinitionId definition, KnownName name) const {
  return definition != text_letter &&
         tables_.look_up(tables_.definitions[definition].names, name) != no_index;
}

Spacing TableEngine::spacing() const {
  const StateId state = stack_.frames.back().state;
  if (state != gap) return tables_.states[state].spacing;
  Spacing strictest = Spacing::any;
  threads_.for_each(top(), [&](const tables::NfaState& thread, const std::uint64_t*) {
    strictest = std::max(strictest, tables_.types[tables_.variants[thread.variant].type].spacing);
  });
  return strictest;
}

// Drops the threads whose spacing forbids what stands at `offset`.
void TableEngine::check_spacing(Spacing least_strict, std::uint64_t offset) {
  if (has_refused_text_ || spacing() < least_strict) return;
  threads_.begin();
  threads_.for_each(top(), [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    if (tables_.types[tables_.variants[thread.variant].type].spacing >= least_strict) return;
    threads_.add(static_cast<NfaStateId>(&thread - tables_.nfa_states.data()), registers);
  });
  if (threads_.gathered() != 0) return commit_threads(top());
  has_refused_text_ = true;
  if (reporter_.admit()) explainer_.wrong_spacing(spacing(), offset);
}

// False, and nothing changes, if no text may come here.
bool TableEngine::read_text() {
  StateId& state = stack_.frames.back().state;
  if (state != gap && tables_.states[state].on_text != gap) {
    const StateId next = tables_.states[state].on_text;
    if (next != none<StateId>) state = next;
    return next != none<StateId>;
  }
  threads_.begin();
  threads_.for_each(top(), [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    for (const tables::Move& move : tables_.moves[thread.moves]) {
      if (move.child != text_letter || !tables_.holds(move.guard, registers)) continue;
      threads_.add(move.target, registers, move.action);
    }
  });
  if (threads_.gathered() == 0) return false;
  commit_threads(top());
  return true;
}

void TableEngine::text(std::string_view text, TextForm form, std::uint64_t offset) {
  const StateId state = stack_.frames.back().state;
  if (state == none<StateId>) return;
  const Spacing forbidding = form == TextForm::plain ? Spacing::nothing : Spacing::plain;
  if (state == gap || tables_.states[state].spacing >= forbidding) [[unlikely]] {
    if (is_holding_ || is_blank(text) || spacing() == Spacing::nothing) {
      check_spacing(forbidding, offset);
    }
  }
  if (is_holding_) {
    if (succeeded(held_.add(tables_.values, text)) && held_.text().size() > max_value_size_) {
      refuse_long_value();
    }
  } else if (!is_indentation(text) && !has_refused_text_ && !read_text()) {
    refuse_text(text, offset);
  }
}

void TableEngine::refuse_long_value() {
  const Message message("this value must be held whole, and is longer than ", max_value_size_,
                        " bytes; --max-token-size raises the limit");
  reporter_.report({Severity::limit, "token-limit", reporter_.locate(stack_.frames.back().offset),
                    message.view()});
}

void TableEngine::refuse_text(std::string_view text, std::uint64_t offset) {
  has_refused_text_ = true;
  stack_.details.back().grace = 1;
  offset += trim(text).data() - text.data();
  if (reporter_.admit()) explainer_.unexpected_text(top(), trim(text), offset);
}

void TableEngine::other_content() {
  if (stack_.frames.back().state != none<StateId>)
    check_spacing(Spacing::nothing, reader_.offset());
}

// Calls f for the exits of the innermost element whose guards hold.
template <class F>
void TableEngine::for_each_exit(F f) {
  const auto try_exits = [&](Slice exits, const std::uint64_t* registers) {
    for (const tables::Exit& exit : tables_.exits[exits]) {
      if (exit.guard == always || tables_.holds(exit.guard, registers)) f(exit);
    }
  };
  if (const StateId state = stack_.frames.back().state; state < gap) {
    return try_exits(tables_.states[state].exits,
                     stack_.registers.data() + stack_.details.back().registers);
  }
  threads_.for_each(top(), [&](const tables::NfaState& thread, const std::uint64_t* registers) {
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
    const tables::Case* taken = stack_.details.back().taken;
    const bool is_settled = !result_.empty() && taken != nullptr && taken->outcomes.count == 1;
    if (is_settled || (!held_.is_blank() && !read_text())) return accepted;
  }
  for_each_exit([&](const tables::Exit& exit) {
    if (exit.value == none<ValueTypeId>) succeeded(result_.push(exit.type));
  });
  return accepted;
}

// The end of an element that has one way to end, which its parent has foreseen. False, and nothing
// changes, for others and for a wrong value.
bool TableEngine::close_plainly() {
  const StateId state = stack_.frames.back().state;
  const FrameDetail& detail = stack_.details.back();
  if (state >= gap || detail.taken == nullptr || detail.taken->outcomes.count != 1 ||
      tables_.states[state].exits.count != 1 || !tables_.identity.constraints.empty()) {
    return false;
  }
  const tables::Exit& exit = tables_.exits[tables_.states[state].exits.first];
  const tables::Outcome& outcome = tables_.outcomes[detail.taken->outcomes.first];
  if (exit.guard != always || outcome.target == gap ||
      is_holding_ != (exit.value != none<ValueTypeId>) ||
      (is_holding_ && (may_hold_ids(tables_.values, exit.value) || !held_.has_type(exit.value)))) {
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
  const bool is_stray = stack_.details.back().is_stray;
  threads_.drop_from(stack_.details.back().threads);
  stack_.frames.pop();
  stack_.details.pop();
  if (std::uint8_t& grace = stack_.details.back().grace; grace != 0 && !is_stray) --grace;
}

void TableEngine::take(const tables::Outcome& outcome) {
  if (outcome.action != no_action) {
    tables_.run(outcome.action, stack_.registers.data() + stack_.details.back().registers);
  }
  stack_.frames.back().state = outcome.target;
}

void TableEngine::end_element() {
  if (close_plainly()) return;
  const Frame& frame = stack_.frames.back();
  FrameDetail& detail = stack_.details.back();
  TypedText value{frame.name, none<ValueTypeId>, is_holding_ ? held_.text() : std::string_view()};
  result_.clear();
  if (frame.state != none<StateId>) value.type = find_result();
  if (result_.empty()) {
    const bool is_echo = detail.grace != 0 && !(detail.is_stray && is_holding_);
    if (frame.state != none<StateId> && !is_echo && succeeded(!values_.out_of_memory()) &&
        reporter_.admit()) {
      explainer_.wrong_end(is_holding_ ? &held_ : nullptr);
    }
    detail.faulty = true;
  }
  if (value.type != none<ValueTypeId> && may_hold_ids(tables_.values, value.type)) {
    identity_.add_ids(value.type, value.text, frame.offset);
  }
  if (!tables_.identity.constraints.empty()) {
    const ElementValue kind = detail.is_nil                  ? ElementValue::nil
                              : is_holding_ || detail.faulty ? ElementValue::simple
                                                             : ElementValue::complex;
    identity_.end_element(stack_.frames.span(), kind, value);
  }
  pop_frame();
  if (!detail.is_stray) advance_parent(detail, frame.name);
}

void TableEngine::advance_parent(const FrameDetail& child, NameId name) {
  if (stack_.frames.back().state == none<StateId>) return;
  if (child.taken == nullptr) return advance_threads(child, name);
  const std::span<const tables::Outcome> outcomes = tables_.outcomes[child.taken->outcomes];
  auto outcome = outcomes.begin();
  if (outcomes.size() > 1) {
    if (child.faulty) return advance_threads(child, name);
    std::sort(result_.begin(), result_.end());
    result_.truncate(std::unique(result_.begin(), result_.end()) - result_.begin());
    outcome = std::ranges::find_if(outcomes, [&](const tables::Outcome& listed) {
      return std::ranges::equal(tables_.type_ids[listed.result], result_);
    });
  }
  if (outcome == outcomes.end() || outcome->target == gap) return advance_threads(child, name);
  take(*outcome);
}

// A faulty child counts as any of the types that it could have had.
void TableEngine::advance_threads(const FrameDetail& child, NameId name) {
  const KnownName known = tables_.known_name(name);
  threads_.begin();
  threads_.for_each(top(), [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    for (const tables::Move& move : tables_.moves[thread.moves]) {
      if (!has_name(move.child, known) || !tables_.holds(move.guard, registers)) continue;
      const TypeId type = type_of(tables_.definitions[move.child], child.selected);
      if (child.faulty || std::ranges::find(result_, type) != result_.end()) {
        threads_.add(move.target, registers, move.action);
      }
    }
  });
  commit_threads(top());
}

}  // namespace hedge
