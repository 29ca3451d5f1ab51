#include "runtime/engine/explain.h"

#include <algorithm>

#include "runtime/support/spelling.h"

namespace hedge {
namespace {

constexpr std::size_t longest_list = 8;

}  // namespace

// Errors are rare, so an element's definition is looked for only now, among its parent's moves.
void Explainer::add(Finding finding, std::size_t rule) {
  const tables::Definition* found = nullptr;
  const auto look_at = [&](const tables::NfaState& thread, const std::uint64_t*) {
    const KnownName name = tables.known_name(stack.frames[rule].name);
    for (const tables::Move& move : tables.moves[thread.moves]) {
      if (move.child == text_letter) continue;
      const tables::Definition& definition = tables.definitions[move.child];
      if (tables.look_up(definition.names, name) == no_index) continue;
      if (found == nullptr || definition.type == type_at(rule)) found = &definition;
    }
  };
  if (rule > 0) threads.for_each(rule - 1, look_at);
  if (found != nullptr) {
    finding.schema_file = text_of(tables.text, found->place.file);
    finding.schema_position = {found->place.line, found->place.column};
  }
  reporter.add(finding);
}

TypeId Explainer::type_at(std::size_t level) const {
  TypeId type = tag.matched_type();
  threads.for_each(level, [&](const tables::NfaState& thread, const std::uint64_t*) {
    type = tables.variants[thread.variant].type;
  });
  return type;
}

void Explainer::clear_expected() {
  expected_names_.clear();
  expected_.clear();
}

// If memory runs out here, the error is only less helpful.
void Explainer::expect(NameId name) { static_cast<void>(expected_names_.push(name)); }

void Explainer::expect_text(std::string_view text) { static_cast<void>(expected_.push(text)); }

std::span<const std::string_view> Explainer::expected() {
  std::sort(expected_names_.begin(), expected_names_.end());
  expected_names_.truncate(std::unique(expected_names_.begin(), expected_names_.end()) -
                           expected_names_.begin());
  std::size_t room = 0;
  for (const NameId name : expected_names_) room += display_name(name).view().size();
  names_.clear();
  if (!names_.reserve(room)) return {};
  for (const NameId name : expected_names_) {
    const char* start = names_.end();
    if (names_.append(display_name(name).view())) expect_text({start, names_.end()});
  }
  std::sort(expected_.begin(), expected_.end());
  expected_.truncate(std::unique(expected_.begin(), expected_.end()) - expected_.begin());
  return expected_.span();
}

Message Explainer::display_name(NameId name) const {
  if (name == foreign_name) return Message("*");
  const std::string_view uri = tables.uri_of(tables.names[name].space);
  const std::string_view local = tables.local_of(name);
  if (local.empty()) return Message("{", uri, "}*");
  if (tables.header[0].naming == Naming::literal && !uri.empty()) return Message(uri, ":", local);
  return Message(local);
}

// "'a', 'b' or <last>"
void Explainer::write_list(Message& message, std::span<const std::string_view> items,
                           std::string_view last) {
  const std::size_t shown = items.size() <= longest_list + 1 ? items.size() : longest_list;
  const std::size_t parts = shown + (shown < items.size() ? 1 : 0) + (last.empty() ? 0 : 1);
  for (std::size_t i = 0; i < parts; ++i) {
    if (i != 0) message << (i + 1 == parts ? " or " : ", ");
    if (i >= shown) {
      if (i == shown && shown < items.size()) {
        message << "one of " << items.size() - shown << " more";
      } else {
        message << last;
      }
    } else if (items[i] == "*") {
      message << "a name from another namespace";
    } else if (items[i].starts_with('{') && items[i].ends_with("}*")) {
      message << "any name";
      write_namespace(message, {items[i].data() + 1, items[i].size() - 3});
    } else {
      message << Quoted{items[i]};
    }
  }
}

void Explainer::write_namespace(Message& message, std::string_view uri) const {
  if (uri.empty()) {
    message << " in no namespace";
  } else {
    message << " in " << Quoted{uri};
  }
}

bool Explainer::write_namespace_advice(Message& message, const QualifiedName& name) const {
  if (tables.header[0].naming == Naming::literal) return false;
  for (const NameId other : expected_names_) {
    if (other == foreign_name || tables.local_of(other) != name.local) continue;
    message << " has the right name but is in the wrong namespace: it is";
    write_namespace(message, name.uri);
    message << ", and should be";
    write_namespace(message, tables.uri_of(tables.names[other].space));
    return true;
  }
  return false;
}

void Explainer::write_spelling_advice(Message& message, std::string_view written) {
  const std::string_view close = closest_spelling(written, expected_.span());
  if (!close.empty() && close != written) message << "; did you mean " << Quoted{close} << "?";
}

// Follows the quoted text. Where several types would do, their enumerations are joined.
void Explainer::write_problems(Message& message, std::string_view text,
                               std::span<const ValueTypeId> types, HeldText* held) {
  clear_expected();
  Message other_reason;
  for (const ValueTypeId type : types) {
    problem_.reason.clear();
    problem_.expected.clear();
    if (held != nullptr) {
      held->explain(type, problem_);
    } else {
      values.explain(type, text, problem_);
    }
    for (const std::string_view value : problem_.expected) expect_text(value);
    if (problem_.expected.empty() && other_reason.view().empty())
      other_reason << problem_.reason.view();
  }
  if (expected().empty()) {
    message << " " << other_reason.view();
    return;
  }
  if (!other_reason.view().empty()) message << " " << other_reason.view() << ", and";
  message << (expected_.size() == 1 ? " is not " : " is not one of ");
  write_list(message, expected_.span());
  write_spelling_advice(message, text);
}

}  // namespace hedge
