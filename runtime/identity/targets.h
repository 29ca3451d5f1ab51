// Selected elements, from their start tags until their fields are known and make a key.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/identity/identity_errors.h"
#include "runtime/identity/pool.h"
#include "runtime/identity/scopes.h"
#include "runtime/observers/observer.h"
#include "runtime/values/value_checker.h"

namespace hedge {

// A start tag, as the identity checks see it.
struct OpenedElement {
  std::span<const Frame> stack;
  std::span<const TypedValue> attributes;
  std::uint64_t serial;  // tells it from all others, which its offset does not in an entity
  bool nillable;

  std::size_t depth() const { return stack.size() - 1; }
  std::uint64_t offset() const { return stack.back().offset; }
};

// A test is a name, a namespace's `others` for `p:*`, or foreign_name for `*`.
inline bool passes_name_test(const Tables& tables, NameId name, NameId test) {
  return test == name || test == foreign_name || test == tables.known_name(name).others;
}

class Targets {
 public:
  Targets(IdentityErrors& errors, Scopes& scopes) : errors_(errors), scopes_(scopes) {}
  void reset(const Tables& tables, ValueChecker& values);

  // At a start tag, all the selectors that end there come before the fields that do.
  void select(const tables::PathEnd& path, const OpenedElement& element) {
    const TypedValue* value = nullptr;
    if (path.attribute != none<NameId>) {
      value = attribute_of(element, path.attribute);
      if (value == nullptr) return;
    }
    const bool any_depth = path.any_depth != 0;
    const Selection selection{
        scopes_.find(path.constraint, element.depth() - path.distance, any_depth), any_depth};
    if (selection.scope == none<ScopeId>) return;
    if (value != nullptr && is_short(*value) &&
        last_references_[index_of(path.constraint)] == reference_of(selection, *value)) {
      return;
    }
    select(path.constraint, selection, element);
  }
  void match_field(const tables::PathEnd& path, const OpenedElement& element);

  bool awaits_value(std::size_t depth) const {
    return !awaited_.empty() && awaited_.back().depth == depth;
  }
  void close(std::span<const Frame> stack, ContentKind kind, const TypedValue& value);

 private:
  enum class TargetId : std::uint32_t {};

  struct Target {
    ConstraintId constraint;
    TargetId outer;  // the next one up of the same constraint
    std::size_t depth;
    std::size_t first_slot;
    std::size_t first_selection;  // its selections are from here on, among those of other targets
    Buffer<char>* bytes;          // of its slots' values
    bool failed;                  // an error has been reported, and there will be no key
  };

  // What one field of a target has matched.
  struct Slot {
    std::uint64_t element = 0;  // a serial, or 0
    std::size_t attribute = 0;  // an index, or no_attribute
    bool has_value = false;
    // In the target's bytes: the value as a key, and then as written.
    std::size_t key_start = 0;
    std::size_t key_end = 0;
    std::size_t written_end = 0;
  };
  static constexpr std::size_t no_attribute = SIZE_MAX;

  struct TargetSelection {
    TargetId target;
    Selection selection;
  };

  // A field that has matched the open element at `depth`.
  struct Awaited {
    std::size_t depth;
    TargetId target;
    std::uint32_t field;
  };

  // Documents make the same reference again and again, and repeating the last one changes nothing.
  struct Reference {
    std::uint64_t selection = 0;
    ValueTypeId type = none<ValueTypeId>;
    ShortText text = {};
    bool operator==(const Reference&) const = default;
  };
  static bool is_short(const TypedValue& value) { return value.text.size() <= ShortText::longest; }
  Reference reference_of(Selection selection, const TypedValue& value) const {
    return {scopes_.number_of(selection), value.type, ShortText::of(value.text)};
  }
  void remember(ConstraintId constraint, Selection selection, const TypedValue& value);

  bool is_untyped(const TypedValue& value) const {
    return value.type != none<ValueTypeId> && tables_->identity.untyped[value.type] != 0;
  }
  // An attribute that a wildcard lets pass without a type counts as absent.
  const TypedValue* attribute_of(const OpenedElement& element, NameId name) const {
    for (const TypedValue& one : element.attributes) {
      if (one.name == name) return is_untyped(one) ? nullptr : &one;
    }
    return nullptr;
  }

  Target& target_at(TargetId id) { return targets_[index_of(id)]; }
  const tables::Constraint& rule_of(ConstraintId id) const {
    return tables_->identity.constraints[id];
  }

  void select(ConstraintId constraint, Selection selection, const OpenedElement& element);
  void select_directly(ConstraintId constraint, Selection selection, const OpenedElement& element);
  bool open_target(ConstraintId constraint, std::size_t depth);
  void match_target(TargetId id, const tables::PathEnd& path, const OpenedElement& element);
  bool claim(Target& target, std::uint32_t field, const OpenedElement& element,
             std::size_t attribute);
  void fill(Target& target, std::uint32_t field, const TypedValue& value);
  void fail(Target& target, std::uint32_t field, FieldProblem problem,
            std::span<const Frame> stack);
  void complete(TargetId id, std::span<const Frame> stack);
  bool end_field(std::size_t start, std::string_view written, bool is_alone);
  void deliver(const tables::Constraint& rule, Selection selection, std::uint64_t offset);

  IdentityErrors& errors_;
  Scopes& scopes_;
  const Tables* tables_ = nullptr;
  ValueChecker* values_ = nullptr;
  Buffer<TargetId> innermost_;         // by ConstraintId
  Buffer<Reference> last_references_;  // by ConstraintId
  Buffer<Target> targets_;
  Buffer<Slot> slots_;
  Buffer<TargetSelection> selections_;
  Buffer<Awaited> awaited_;
  Pool<Buffer<char>> buffers_;
  // The key that is being put together.
  Buffer<char> key_;
  Buffer<std::string_view> written_;
};

}  // namespace hedge
