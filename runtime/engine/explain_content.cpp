#include <algorithm>

#include "runtime/engine/explain.h"
#include "runtime/support/characters.h"

namespace hedge {

// Gathers the names and the value types that may come next as well.
Explainer::Next Explainer::find_next(std::size_t level) {
  Next next;
  clear_expected();
  value_types_.clear();
  threads.for_each(level, [&](const tables::NfaState& thread, const std::uint64_t* registers) {
    for (const tables::Move& move : tables.moves[thread.moves]) {
      if (!tables.holds(move.guard, registers)) continue;
      next.may_be_text = next.may_be_text || move.child == text_letter;
      if (move.child == text_letter) continue;
      const tables::Definition& child = tables.definitions[move.child];
      // With xsi:type any name can be the root, but that is hardly what the author meant.
      if (level == 0 && child.traits.is_undeclared != 0) continue;
      for (const tables::NameEntry& entry : tables.name_entries[child.names]) {
        if (entry.value != no_index) expect(entry.key);
      }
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

void Explainer::write_next(Message& message, std::size_t level, const Next& next) {
  Message last;
  if (next.may_be_value) {
    last << "a value";
  } else if (next.may_end) {
    last << "the end of " << Quoted{reporter.element_name(level)};
  }
  if (expected_.empty() && last.view().empty()) return;
  message << "; expected ";
  write_list(message, expected_.span(), last.view());
}

bool Explainer::has_reached_its_count(std::size_t level, KnownName name) const {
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

void Explainer::unexpected_element(const StartTag& start, KnownName name, bool belongs_here) {
  const std::size_t parent = stack.frames.size() - 2;
  const Next next = find_next(parent);
  const std::span<const std::string_view> names = expected();
  Message message("element ", Quoted{start.name.written});
  if (write_namespace_advice(message, start.name)) {
    return add({"wrong-namespace", start.offset, message.view(), names}, parent);
  }
  if (parent == 0) {
    message << " is not a root element of the schema";
  } else if (names.empty() && next.may_be_value) {
    message << " is not allowed in " << Quoted{reporter.element_name(parent)}
            << ", which holds only text";
  } else if (stack.details[parent].is_nil) {
    message << " is not allowed in " << Quoted{reporter.element_name(parent)} << ", which is nil";
  } else {
    message << (has_reached_its_count(parent, name) ? " occurs too often" : " is not allowed here");
  }
  if (!names.empty() || (!next.may_be_value && !stack.details[parent].is_nil)) {
    write_next(message, parent, next);
  }
  if (!belongs_here) write_spelling_advice(message, start.name.local);
  add({"unexpected-element", start.offset, message.view(), names}, parent);
}

void Explainer::unexpected_text(std::size_t level, std::string_view text, std::uint64_t offset) {
  const Next next = find_next(level);
  const std::span<const std::string_view> names = expected();
  Message message("text ", reporter.quote(text), " is not allowed here");
  write_next(message, level, next);
  add({"unexpected-text", offset, message.view(), names}, level);
}

void Explainer::wrong_spacing(Spacing spacing, std::uint64_t offset) {
  const std::size_t level = stack.frames.size() - 1;
  const Message message("element ", Quoted{reporter.element_name(level)},
                        spacing == Spacing::nothing
                            ? " is declared EMPTY, and may not hold even white space or a comment"
                            : " holds only elements, so no CDATA section or character reference");
  add({"unexpected-text", offset, message.view()}, level);
}

void Explainer::wrong_end(HeldText* held) {
  const std::size_t level = stack.frames.size() - 1;
  const std::uint64_t offset = stack.frames.back().offset;
  const Next next = find_next(level);
  Message message("element ", Quoted{reporter.element_name(level)});
  if (held != nullptr && next.may_be_value && (expected_names_.empty() || !held->is_blank())) {
    message << ": " << reporter.quote(held->text());
    write_problems(message, held->text(), value_types_.span(), held);
    return add({"invalid-value", offset, message.view(), expected_.span()}, level);
  }
  if (held != nullptr && !held->text().empty() && next.may_end) {
    message << (stack.details.back().is_nil ? " is nil, so it" : "") << " must be empty, but holds "
            << (held->is_blank() ? "white space" : "text");
    return add({"unexpected-text", offset, message.view()}, level);
  }
  const std::span<const std::string_view> names = expected();
  message << " is incomplete";
  write_next(message, level, next);
  add({"incomplete-content", offset, message.view(), names}, level);
}

}  // namespace hedge
