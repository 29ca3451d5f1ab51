#include "runtime/diagnostics/content_errors.h"

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/hash.h"

namespace hedge {
namespace {

bool test_fails(const tables::RegisterTest& test, const std::uint64_t* registers) {
  return (test.only_if_reg == no_index || registers[test.only_if_reg] == test.only_if_value) &&
         (registers[test.reg] < test.low || registers[test.reg] > test.high);
}

// The fewest register tests that keep an element in this state from ending; SIZE_MAX if it cannot.
std::size_t count_obstacles(const Tables& tables, const tables::NfaState& state,
                            const std::uint64_t* registers) {
  const auto fails = [&](const tables::RegisterTest& test) { return test_fails(test, registers); };
  std::size_t fewest = SIZE_MAX;
  for (const tables::Exit& exit : tables.exits[state.exits]) {
    const auto tests = tables.register_tests[tables.guards[exit.guard]];
    fewest = std::min<std::size_t>(fewest, std::ranges::count_if(tests, fails));
  }
  return fewest;
}

// A very long one is told by its size and its start, so that it costs nothing for each element.
std::uint64_t hash_of_namespace(std::string_view uri) {
  constexpr std::size_t longest_hashed = 256;
  return hash_bytes({uri.data(), std::min(uri.size(), longest_hashed)}, uri.size());
}

// Such a name is rather out of place than misspelt.
bool is_element_of_schema(const Tables& tables, KnownName name) {
  const auto has_name = [&](const tables::Definition& definition) {
    return std::ranges::count(tables.name_entries[definition.names], name.id,
                              &tables::NameEntry::key) != 0;
  };
  return name.id != name.others && std::ranges::any_of(tables.definitions, has_name);
}

}  // namespace

// Gathers the names and the value types that may come next as well.
ContentErrors::Next ContentErrors::find_next(std::size_t level) {
  Next next;
  expected_.clear();
  value_types_.clear();
  threads.for_each(level, [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    for (const tables::Move& move : tables.moves[thread.moves]) {
      if (move.child == text_letter || !tables.holds(move.guard, registers)) continue;
      const tables::Definition& child = tables.definitions[move.child];
      // With xsi:type any name can be the root, but that is hardly what the author meant.
      if (level != 0 || child.traits.is_undeclared == 0) expected_.add_names_of(child);
    }
    for (const tables::Exit& exit : tables.exits[thread.exits]) {
      if (!tables.holds(exit.guard, registers)) continue;
      if (exit.value == none<ValueTypeId> || accepts_only_empty(tables.values, exit.value)) {
        next.may_end = true;
      } else {
        next.may_be_value = value_types_.push(exit.value);
      }
    }
  });
  return next;
}

void ContentErrors::write_next(Message& message, std::size_t level, const Next& next) {
  Message last;
  if (next.may_be_value) {
    last << "a value";
  } else if (next.may_end) {
    last << "the end of " << Quoted{reporter.element_name(level)};
  }
  if (expected_.items().empty() && last.view().empty()) return;
  message << "; expected ";
  expected_.write(message, last.view());
}

bool ContentErrors::has_reached_its_count(std::size_t level, KnownName name) const {
  bool is_blocked = false;
  threads.for_each(level, [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    for (const tables::Move& move : tables.moves[thread.moves]) {
      if (move.child == text_letter ||
          tables.look_up(tables.definitions[move.child].names, name) == no_index) {
        continue;
      }
      for (const tables::RegisterTest& test : tables.register_tests[tables.guards[move.guard]]) {
        is_blocked =
            is_blocked || (test.only_if_reg == no_index && registers[test.reg] > test.high);
      }
    }
  });
  return is_blocked && stack.details.back().place > 1;
}

bool ContentErrors::repeats_wrong_namespace(const StartTag& start) const {
  if (stack.details[stack.top() - 1].stamp != misplaced_.parent_stamp ||
      misplaced_.wanted == none<NamespaceId> || !start.bindings.empty() ||
      hash_of_namespace(start.name.uri) != misplaced_.found) {
    return false;
  }
  return is_element_of_schema(tables, tables.find_name(misplaced_.wanted, start.name.local));
}

void ContentErrors::write_refusal(Message& message, KnownName name, const Next& next) {
  const std::size_t parent = stack.top() - 1;
  const Quoted parent_name{parent == 0 ? "" : reporter.element_name(parent)};
  if (parent == 0) {
    message << " is not a root element of the schema";
  } else if (stack.details[parent].is_nil) {
    message << " is not allowed in " << parent_name << ", which is nil";
    return;
  } else if (Message cause; definitions_.write_selecting_value(cause, parent, {name})) {
    message << " is not allowed" << cause.view();
  } else if (expected_.items().empty() && next.may_be_value) {
    message << " is not allowed in " << parent_name << ", which holds only text";
    return;
  } else {
    message << (has_reached_its_count(parent, name) ? " occurs too often" : " is not allowed here");
  }
  write_next(message, parent, next);
}

// Gives the expected names their leading ones, and says which child belongs before which.
Message ContentErrors::explain_order(const StartTag& start, KnownName name, const Next& next,
                                     bool belongs_here) {
  const std::size_t parent = stack.top() - 1;
  Message order;
  const auto write = [&](std::string_view first, std::string_view second) {
    order << "; " << Quoted{first} << " must come before " << Quoted{second};
  };
  if (belongs_here && routes_.lead_towards(parent, &name)) {
    const std::span<const NameId> leading = expected_.leading_names();
    const bool is_one_name = !leading.empty() && !tables.local_of(leading[0]).empty() &&
                             std::ranges::count(leading, leading[0]) == std::ssize(leading);
    if (!is_one_name || !routes_.is_needed_before(parent, leading[0], name)) return order;
    if (expected_.names().size() == leading.size() && !next.may_end && !next.may_be_value) {
      order << ", which must come before it";
    } else {
      write(expected_.display_name(leading[0], NameOf::element).view(), start.name.written);
    }
    return order;
  }
  const bool is_repeated = stack.details.back().place > 1;
  const NameId successor =
      belongs_here ? routes_.find_successor(parent, name, is_repeated) : none<NameId>;
  if (successor != none<NameId>) {
    write(start.name.written, expected_.display_name(successor, NameOf::element).view());
  }
  routes_.lead_towards(parent, nullptr);
  return order;
}

void ContentErrors::unexpected_element(const StartTag& start, KnownName name, bool belongs_here) {
  const std::size_t parent = stack.top() - 1;
  const Next next = find_next(parent);
  const Message order = parent == 0 ? Message() : explain_order(start, name, next, belongs_here);
  const std::span<const std::string_view> names = expected_.finish();
  Message message("element ", Quoted{start.name.written});
  if (const NameId namesake = expected_.find_namesake(start.name); namesake != none<NameId>) {
    if (start.bindings.empty()) {
      misplaced_ = {stack.details[parent].stamp, hash_of_namespace(start.name.uri),
                    tables.names[namesake].space};
    }
    expected_.write_namespace_advice(message, start.name, namesake);
    return definitions_.report({"wrong-namespace", start.offset, message.view(), names}, parent);
  }
  write_refusal(message, name, next);
  message << order.view();
  if (start.name.uri == xinclude_namespace && start.name.local == "include") {
    message << "; --xinclude replaces it by what it names";
  }
  if (names.size() > 1 && !belongs_here && !is_element_of_schema(tables, name)) {
    if (const NameId close = expected_.find_close_name(start.name); close != none<NameId>) {
      expected_.suggest(message, close, NameOf::element);
    }
  }
  definitions_.report({"unexpected-element", start.offset, message.view(), names}, parent);
}

void ContentErrors::unexpected_text(std::size_t level, std::string_view text,
                                    std::uint64_t offset) {
  const Next next = find_next(level);
  const std::span<const std::string_view> names = expected_.finish();
  Message message("text ", reporter.quote(text), " is not allowed here");
  write_next(message, level, next);
  definitions_.report({.code = "unexpected-text",
                       .offset = offset,
                       .message = message.view(),
                       .expected = names,
                       .value = text},
                      level);
}

void ContentErrors::wrong_spacing(Spacing spacing, std::uint64_t offset) {
  const std::size_t level = stack.top();
  const Message message("element ", Quoted{reporter.element_name(level)},
                        spacing == Spacing::nothing
                            ? " is declared EMPTY, and may not hold even white space or a comment"
                            : " holds only elements, so no CDATA section or character reference");
  definitions_.report({"unexpected-text", offset, message.view()}, level);
}

// Flags the registers whose values keep an element in this state from ending.
bool ContentErrors::find_lacking_registers(const tables::NfaState& state,
                                           const std::uint64_t* registers) {
  is_lacking_.clear();
  if (!is_lacking_.resize(tables.variants[state.variant].registers.count, 0)) return false;
  for (const tables::Exit& exit : tables.exits[state.exits]) {
    for (const tables::RegisterTest& test : tables.register_tests[tables.guards[exit.guard]]) {
      if (test_fails(test, registers)) is_lacking_[test.reg] = 1;
    }
  }
  return true;
}

// Those that bring the end nearer, among the many that may only come.
void ContentErrors::lead_with_needed_children(std::size_t level) {
  threads.for_each(level, [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    const std::size_t obstacles = count_obstacles(tables, thread, registers);
    if (!find_lacking_registers(thread, registers)) return;
    const auto is_lacking = [&](const tables::RegisterUpdate& update) {
      return is_lacking_[update.reg] != 0;
    };
    for (const tables::Move& move : tables.moves[thread.moves]) {
      if (move.child == text_letter || !tables.holds(move.guard, registers)) continue;
      // All the moves of an xs:all are loops, and running each would take quadratic time.
      if (&tables.nfa_states[move.target] == &thread) {
        if (std::ranges::any_of(tables.register_updates[tables.actions[move.action]], is_lacking)) {
          expected_.lead_with_names_of(tables.definitions[move.child]);
        }
        continue;
      }
      registers_.clear();
      if (!registers_.append(registers, tables.variants[thread.variant].registers.count)) return;
      tables.run(move.action, registers_.data());
      if (count_obstacles(tables, tables.nfa_states[move.target], registers_.data()) < obstacles) {
        expected_.lead_with_names_of(tables.definitions[move.child]);
      }
    }
  });
}

void ContentErrors::wrong_end(HeldText* held) {
  const std::size_t level = stack.top();
  const std::uint64_t offset = stack.frames.back().offset;
  const Next next = find_next(level);
  Message message("element ", Quoted{reporter.element_name(level)});
  if (held != nullptr && next.may_be_value && (expected_.names().empty() || !held->is_blank())) {
    message << ": " << reporter.quote(held->text());
    value_errors_.write(message, value_types_.span(), held->text(), held);
    return definitions_.report({.code = "invalid-value",
                                .offset = offset,
                                .message = message.view(),
                                .expected = expected_.items(),
                                .value = held->text()},
                               level);
  }
  if (held != nullptr && !held->text().empty() && next.may_end) {
    message << (stack.details.back().is_nil ? " is nil, so it" : "") << " must be empty, but holds "
            << (held->is_blank() ? "white space" : "text");
    return definitions_.report({"unexpected-text", offset, message.view()}, level);
  }
  lead_with_needed_children(level);
  if (expected_.leading_names().empty()) routes_.lead_towards(level, nullptr);
  const std::span<const std::string_view> names = expected_.finish();
  const std::size_t needed_count = expected_.leading_names().size();
  message << " is incomplete";
  if (needed_count != 0 && needed_count < names.size()) {
    write_list(message << ": it needs ", names.first(needed_count));
  } else {
    write_next(message, level, next);
  }
  definitions_.report({"incomplete-content", offset, message.view(), names}, level);
}

}  // namespace hedge
