#include "runtime/engine/table_engine.h"

#include <algorithm>

#include "runtime/support/characters.h"

namespace hedge {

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
      explainer_({tables_, stack_, threads_, tag_, values_, reporter_}) {}

bool TableEngine::succeeded(bool allocated) {
  if (!allocated) reporter_.out_of_memory();
  return allocated;
}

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
  if (state == gap || tables_.states[state].spacing != Spacing::any) {
    if (is_holding_ || is_blank(text) || spacing() == Spacing::nothing) {
      check_spacing(form == TextForm::plain ? Spacing::nothing : Spacing::plain, offset);
    }
  }
  if (is_holding_) {
    if (!succeeded(held_.add(tables_.values, text)) || held_.text().size() <= max_value_size_)
      return;
    return reporter_.report({Severity::limit, "token-limit",
                             reporter_.locate(stack_.frames.back().offset),
                             Message("this value must be held whole, and is longer than ",
                                     max_value_size_, " bytes; --max-token-size raises the limit")
                                 .view()});
  }
  const char* first = text.data();
  const char* end = first + text.size();
  while (first != end && is_space(*first)) ++first;
  if (first == end || has_refused_text_ || read_text()) return;
  has_refused_text_ = true;
  stack_.details.back().grace = 1;
  if (form == TextForm::plain) offset += first - text.data();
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

void TableEngine::end_element() {
  const Frame& frame = stack_.frames.back();
  FrameDetail& detail = stack_.details.back();
  TypedText value{frame.name, none<ValueTypeId>, is_holding_ ? held_.text() : std::string_view()};
  result_.clear();
  if (frame.state != none<StateId>) value.type = find_result();
  if (result_.empty()) {
    if (frame.state != none<StateId> && detail.grace == 0 && succeeded(!values_.out_of_memory()) &&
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
  is_holding_ = false;
  has_refused_text_ = false;
  // Popping leaves the records where they are.
  threads_.drop_from(detail.threads);
  stack_.frames.pop();
  stack_.details.pop();
  if (!detail.is_stray) advance_parent(detail, frame.name);
}

void TableEngine::advance_parent(const FrameDetail& child, NameId name) {
  StateId& state = stack_.frames.back().state;
  FrameDetail& parent = stack_.details.back();
  if (state == none<StateId>) return;
  if (parent.grace != 0) --parent.grace;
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
  if (outcome->action != no_action) {
    tables_.run(outcome->action, stack_.registers.data() + parent.registers);
  }
  state = outcome->target;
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
