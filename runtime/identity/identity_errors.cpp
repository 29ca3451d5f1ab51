#include "runtime/identity/identity_errors.h"

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"

namespace hedge {
namespace {

// No XML text holds this character.
constexpr char value_separator = '\0';
constexpr std::size_t most_excused_bytes = 1 << 20;

std::string_view first_value(std::string_view note) {
  return {note.data(), std::min(note.find(value_separator), note.size())};
}

// 'a' for one field, and ('a', 'b') for several.
void write_note(std::string_view note, const Reporter& reporter, Message& message) {
  const bool several = note.find(value_separator) != std::string_view::npos;
  if (several) message << "(";
  for (std::size_t end = 0; (end = note.find(value_separator)) != std::string_view::npos;) {
    message << reporter.quote({note.data(), end}) << ", ";
    note.remove_prefix(end + 1);
  }
  message << reporter.quote(note) << (several ? ")" : "");
}

struct Wording {
  const char* code;
  std::string_view text;
};

Wording wording_of(FieldProblem problem) {
  switch (problem) {
    case FieldProblem::missing:
      return {"missing-key-field", " has no value in this element; a key needs all its fields"};
    case FieldProblem::repeated:
      return {"repeated-key-field", " matches a second time here; it may match only once"};
    case FieldProblem::complex:
      return {"bad-key-field", " matches this element, which has no simple type"};
    case FieldProblem::nillable: break;
  }
  return {"bad-key-field", " matches this element, which is declared nillable"};
}

}  // namespace

KeyNote::KeyNote(std::span<const std::string_view> values) {
  for (std::size_t i = 0; i < values.size() && size_ < sizeof text_; ++i) {
    if (i != 0) text_[size_++] = value_separator;
    const std::string_view part = whole_characters(shorten(values[i]), sizeof text_ - size_);
    std::copy(part.begin(), part.end(), text_ + size_);
    size_ += part.size();
  }
}

std::string_view KeyNote::shorten(std::string_view value) { return whole_characters(value, 120); }

void IdentityErrors::reset(const Tables& tables, const ObservedDocument& document) {
  tables_ = &tables.identity;
  reporter_ = &document.reporter;
  positions_.reset(document.reader, document.reporter);
  stopped_ = false;
  excused_.clear();
  repeats_.clear();
}

std::string_view IdentityErrors::repeat_key(ConstraintId constraint, const KeyEntry& first,
                                            std::uint64_t number) {
  const std::uint64_t head[] = {index_of(constraint), first.stamp, number};
  repeat_key_.clear();
  allocated(repeat_key_.append(reinterpret_cast<const char*>(head), sizeof head) &&
            repeat_key_.append(first.key()));
  return repeat_key_.view();
}

void IdentityErrors::add_repeat(ConstraintId constraint, const KeyEntry& first,
                                std::uint64_t offset) {
  KeyEntry* const count = repeats_.insert(repeat_key(constraint, first, 0)).entry;
  if (!allocated(count != nullptr)) return;
  count->set_position({1, 1});  // so that no line is counted for it
  KeyEntry* const repeat = repeats_.insert(repeat_key(constraint, first, ++count->stamp)).entry;
  if (!allocated(repeat != nullptr)) return;
  repeat->stamp = offset;
  positions_.place(repeats_, *repeat, offset);
}

void IdentityErrors::report_references(ConstraintId constraint, const KeyEntry& first,
                                       Fault fault) {
  const KeyEntry* reference = &first;
  for (std::uint64_t number = 1; reference != nullptr; ++number) {
    fault.position = positions_.position_of(*reference);
    fault.offset = reference->stamp;
    reporter_->report(fault);
    reference =
        reports_every_reference_ ? repeats_.find(repeat_key(constraint, first, number)) : nullptr;
  }
}

void IdentityErrors::excuse(std::string_view value) {
  if (excused_.weight() > most_excused_bytes) return;
  allocated(excused_.insert(KeyNote::shorten(trim(value))).entry != nullptr);
}

bool IdentityErrors::is_excused(std::string_view note) {
  for (;;) {
    const std::size_t end = std::min(note.find(value_separator), note.size());
    if (excused_.find(KeyNote::shorten(trim({note.data(), end}))) == nullptr) return false;
    if (end == note.size()) return true;
    note.remove_prefix(end + 1);
  }
}

void IdentityErrors::out_of_memory() {
  if (stopped_) return;
  stopped_ = true;
  reporter_->report(Fault{Severity::limit, "out-of-memory", {}, "out of memory for IDs and keys"});
}

void IdentityErrors::too_much_overlap(ConstraintId constraint, std::uint64_t offset) {
  if (stopped_) return;
  stopped_ = true;
  Message message("this element counts for ");
  describe(constraint, message);
  message << " in more than " << std::uint64_t{most_overlap}
          << " nested elements, which is a fixed limit";
  reporter_->report(Fault{Severity::limit, "key-overlap-limit", locate(offset), message.view()});
}

void IdentityErrors::wrong_default(std::string_view attribute, const TypedValue& value) {
  const Message message("attribute ", Quoted{attribute}, " is left out, and its default ",
                        Quoted{value.text},
                        " needs an unparsed entity that the document does not declare");
  reporter_->report(Fault{
      Severity::invalid, "invalid-value", locate(value.offset), message.view(), {}, value.offset});
}

void IdentityErrors::duplicate_id(const KeyEntry& first, std::uint64_t offset) {
  const Message message("the ID ", reporter_->quote(first.key()), " is already used on line ",
                        positions_.position_of(first).line);
  reporter_->report(Fault{Severity::invalid, "duplicate-id", locate(offset), message.view(),
                          positions_.position_of(first), offset, first.key()});
}

void IdentityErrors::unknown_id(const KeyEntry& reference) {
  if (is_excused(reference.key())) return;
  const Message message("no element has the ID ", reporter_->quote(reference.key()));
  report_references(none<ConstraintId>, reference,
                    {Severity::invalid, "unknown-id", {}, message.view(), {}, 0, reference.key()});
}

void IdentityErrors::duplicate_key(ConstraintId constraint, const KeyNote& note,
                                   const KeyEntry& first, std::uint64_t offset) {
  Message message("duplicate value ");
  write_note(note.view(), *reporter_, message);
  message << " for ";
  describe(constraint, message);
  message << "; it is already used on line " << positions_.position_of(first).line;
  reporter_->report(Fault{Severity::invalid, "duplicate-key", locate(offset), message.view(),
                          positions_.position_of(first), offset, first_value(note.view())});
}

void IdentityErrors::unknown_key(ConstraintId constraint, const KeyEntry& reference, bool ambiguous,
                                 std::uint64_t scope_offset) {
  if (is_excused(reference.note())) return;
  const Position scope = locate(scope_offset);
  Message message;
  describe(constraint, message);
  message << " refers to ";
  write_note(reference.note(), *reporter_, message);
  message << ", but ";
  describe(tables_->constraints[constraint].refers_to, message);
  message << (ambiguous ? " has that value more than once" : " has no such value")
          << " within the element on line " << scope.line;
  report_references(constraint, reference,
                    {Severity::invalid,
                     "unknown-key",
                     {},
                     message.view(),
                     scope,
                     0,
                     first_value(reference.note())});
}

void IdentityErrors::bad_field(ConstraintId constraint, std::uint32_t field, FieldProblem problem,
                               std::uint64_t offset, std::uint64_t selected_offset) {
  const Slice written = tables_->fields[tables_->constraints[constraint].fields][field].written;
  const Wording wording = wording_of(problem);
  Message message("field ", Quoted{text_of(tables_->text, written)}, " of ");
  describe(constraint, message);
  message << wording.text;
  const Position related = offset == selected_offset ? Position{} : locate(selected_offset);
  reporter_->report(
      Fault{Severity::invalid, wording.code, locate(offset), message.view(), related, offset});
}

void IdentityErrors::describe(ConstraintId id, Message& message) const {
  const tables::Constraint& constraint = tables_->constraints[id];
  message << (constraint.kind == tables::ConstraintKind::unique ? "unique constraint "
              : constraint.kind == tables::ConstraintKind::key  ? "key "
                                                                : "keyref ")
          << Quoted{text_of(tables_->text, constraint.name)};
}

}  // namespace hedge
