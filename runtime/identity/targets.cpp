#include "runtime/identity/targets.h"

#include <algorithm>

namespace hedge {

using tables::ConstraintKind;

void Targets::reset(const Tables& tables, ValueChecker& values) {
  tables_ = &tables;
  values_ = &values;
  innermost_.clear();
  errors_.allocated(innermost_.resize(tables.identity.constraints.size(), none<TargetId>));
  last_references_.clear();
  errors_.allocated(last_references_.resize(tables.identity.constraints.size(), Reference{}));
  targets_.clear();
  slots_.clear();
  selections_.clear();
  awaited_.clear();
  buffers_.reset();
}

// ---- Selectors ----

void Targets::select(ConstraintId constraint, Selection selection, const OpenedElement& element) {
  if (rule_of(constraint).direct) return select_directly(constraint, selection, element);
  const TargetId& id = innermost_[index_of(constraint)];
  const bool is_open = id != none<TargetId> && target_at(id).depth == element.depth();
  if (!is_open && !errors_.allocated(open_target(constraint, element.depth()))) return;
  errors_.allocated(selections_.push({id, selection}));
}

void Targets::select_directly(ConstraintId constraint, Selection selection,
                              const OpenedElement& element) {
  const tables::Constraint& rule = rule_of(constraint);
  const std::span<const tables::Field> fields = tables_->identity.fields[rule.fields];
  key_.clear();
  written_.clear();
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    const TypedValue* value = attribute_of(element, fields[i].attribute);
    if (value == nullptr) {
      if (rule.kind != ConstraintKind::key) return;
      return errors_.bad_field(constraint, i, FieldProblem::missing, element.offset(),
                               element.offset());
    }
    if (value->type == none<ValueTypeId>) return;
    const std::size_t start = key_.size();
    values_->append_key(value->type, value->text, key_);
    if (!end_field(start, value->text, fields.size() == 1)) return;
    if (fields.size() == 1 && rule.kind == ConstraintKind::key_reference &&
        !errors_.reports_every_reference()) {
      remember(constraint, selection, *value);
    }
  }
  deliver(rule, selection, element.offset());
}

// Only where the text alone gives the value, as that of a QName does not.
void Targets::remember(ConstraintId constraint, Selection selection, const TypedValue& value) {
  const values::Form form = tables_->values.types[value.type].form;
  if (is_short(value) && is_atomic(form) && form != values::Form::qualified_name &&
      form != values::Form::notation) {
    last_references_[index_of(constraint)] = reference_of(selection, value);
  }
}

bool Targets::open_target(ConstraintId constraint, std::size_t depth) {
  TargetId& innermost = innermost_[index_of(constraint)];
  const Target target{constraint,         innermost,       depth, slots_.size(),
                      selections_.size(), buffers_.take(), false};
  if (target.bytes == nullptr) return false;
  if (!slots_.resize(slots_.size() + rule_of(constraint).fields.count, Slot{})) return false;
  if (!targets_.push(target)) return false;
  innermost = static_cast<TargetId>(targets_.size() - 1);
  return true;
}

// ---- Fields ----

void Targets::match_field(const tables::PathEnd& path, const OpenedElement& element) {
  const std::size_t depth = element.depth() - path.distance;
  std::uint32_t count = 0;
  TargetId id = innermost_[index_of(path.constraint)];
  for (; id != none<TargetId>; id = target_at(id).outer) {
    if (target_at(id).depth > depth) continue;
    if (target_at(id).depth < depth && !path.any_depth) return;
    if (++count > IdentityErrors::most_overlap) {
      return errors_.too_much_overlap(path.constraint, element.offset());
    }
    match_target(id, path, element);
  }
}

void Targets::match_target(TargetId id, const tables::PathEnd& path, const OpenedElement& element) {
  Target& target = target_at(id);
  if (path.attribute != none<NameId>) {
    for (std::size_t i = 0; i < element.attributes.size(); ++i) {
      if (passes_name_test(*tables_, element.attributes[i].name, path.attribute) &&
          !is_untyped(element.attributes[i]) && claim(target, path.field, element, i)) {
        fill(target, path.field, element.attributes[i]);
      }
    }
  } else if (claim(target, path.field, element, no_attribute)) {
    if (element.nillable && rule_of(target.constraint).kind == ConstraintKind::key) {
      return fail(target, path.field, FieldProblem::nillable, element.stack);
    }
    errors_.allocated(awaited_.push({element.depth(), id, path.field}));
  }
}

// Whether this is the field's first match. Two paths that lead to one node are one match.
bool Targets::claim(Target& target, std::uint32_t field, const OpenedElement& element,
                    std::size_t attribute) {
  Slot& slot = slots_[target.first_slot + field];
  if (slot.element == 0) {
    slot.element = element.serial;
    slot.attribute = attribute;
    return !target.failed;
  }
  if (slot.element != element.serial || slot.attribute != attribute) {
    fail(target, field, FieldProblem::repeated, element.stack);
  }
  return false;
}

void Targets::fill(Target& target, std::uint32_t field, const TypedValue& value) {
  if (value.type == none<ValueTypeId>) target.failed = true;
  if (target.failed) return;
  Slot& slot = slots_[target.first_slot + field];
  slot.key_start = target.bytes->size();
  values_->append_key(value.type, value.text, *target.bytes);
  slot.key_end = target.bytes->size();
  errors_.allocated(target.bytes->append(KeyNote::shorten(value.text)));
  slot.written_end = target.bytes->size();
  slot.has_value = true;
}

void Targets::fail(Target& target, std::uint32_t field, FieldProblem problem,
                   std::span<const Frame> stack) {
  if (target.failed) return;
  target.failed = true;
  errors_.bad_field(target.constraint, field, problem, stack.back().offset,
                    stack[target.depth].offset);
}

// ---- End tags ----

void Targets::close(std::span<const Frame> stack, ContentKind kind, const TypedValue& value) {
  const std::size_t depth = stack.size() - 1;
  for (; awaits_value(depth); awaited_.pop()) {
    Target& target = target_at(awaited_.back().target);
    const std::uint32_t field = awaited_.back().field;
    if (kind == ContentKind::complex || is_untyped(value)) {
      fail(target, field, FieldProblem::complex, stack);
    } else if (kind == ContentKind::simple) {
      fill(target, field, value);
    }
  }

  std::size_t first = targets_.size();
  while (first > 0 && targets_[first - 1].depth == depth) --first;
  if (first == targets_.size()) return;
  for (std::size_t i = first; i < targets_.size(); ++i) {
    if (!targets_[i].failed) complete(static_cast<TargetId>(i), stack);
    innermost_[index_of(targets_[i].constraint)] = targets_[i].outer;
    buffers_.give(targets_[i].bytes);
  }
  slots_.truncate(targets_[first].first_slot);
  selections_.truncate(targets_[first].first_selection);
  targets_.truncate(first);
}

void Targets::complete(TargetId id, std::span<const Frame> stack) {
  Target& target = target_at(id);
  const tables::Constraint& rule = rule_of(target.constraint);
  key_.clear();
  written_.clear();
  for (std::uint32_t field = 0; field < rule.fields.count; ++field) {
    const Slot& slot = slots_[target.first_slot + field];
    if (!slot.has_value) {
      if (rule.kind == ConstraintKind::key) fail(target, field, FieldProblem::missing, stack);
      return;
    }
    const char* bytes = target.bytes->data();
    const std::size_t start = key_.size();
    errors_.allocated(key_.append(bytes + slot.key_start, slot.key_end - slot.key_start));
    const std::string_view written(bytes + slot.key_end, slot.written_end - slot.key_end);
    if (!end_field(start, written, rule.fields.count == 1)) return;
  }

  // Each scope gets the key once, however many paths lead here. Inner scopes have larger ids.
  const std::span<const TargetSelection> all(selections_.begin() + target.first_selection,
                                             selections_.end());
  for (const TargetSelection& one : all) {
    const auto covers = [&](const TargetSelection& other) {
      if (other.target != id) return false;
      const Selection a = other.selection;
      const Selection b = one.selection;
      if (a.scope != b.scope) return a.any_depth && a.scope > b.scope;
      return a.any_depth == b.any_depth ? &other < &one : a.any_depth;
    };
    if (one.target == id && std::ranges::none_of(all, covers)) {
      deliver(rule, one.selection, stack.back().offset);
    }
  }
}

// ---- Keys ----

// In a key of several fields each is followed by its size, so that ("ab", "c") is not ("a", "bc").
bool Targets::end_field(std::size_t start, std::string_view written, bool is_alone) {
  const auto size = static_cast<std::uint32_t>(key_.size() - start);
  return errors_.allocated(
      written_.push(written) &&
      (is_alone || key_.append(reinterpret_cast<const char*>(&size), sizeof size)));
}

void Targets::deliver(const tables::Constraint& rule, Selection selection, std::uint64_t offset) {
  const Key key{key_.view(), written_.span(), offset};
  if (rule.kind == ConstraintKind::key_reference) {
    scopes_.add_reference(selection, key);
  } else {
    scopes_.add_key(selection, key);
  }
}

}  // namespace hedge
