// The open scopes of identity constraints, with their keys and the references that wait in them.
//
// XML Schema (part 1, 3.11.5) gives each element a table for each key: the values that it selects
// itself, and those in the table of exactly one child. A reference must be in the table of its own
// scope. Tables are passed up only while such a scope is open above, and two are joined by copying
// the smaller into the larger, so n keys cost O(n log n) at any depth.
// Tests: test/identity, and test/unit/properties against the definition itself.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/format/frame.h"
#include "runtime/format/tables.h"
#include "runtime/identity/identity_errors.h"
#include "runtime/identity/key_set.h"
#include "runtime/identity/pool.h"

namespace hedge {

enum class ScopeId : std::uint32_t {};

// The value of a selected element.
struct Key {
  std::string_view bytes;
  std::span<const std::string_view> written;  // by field
  std::uint64_t offset;                       // of the element
};

// A scope that selects an element. With `any_depth`, all those around it do too.
struct Selection {
  ScopeId scope;
  bool any_depth;
};

class Scopes {
 public:
  explicit Scopes(IdentityErrors& errors) : errors_(errors) {}
  void reset(const IdentityTables& tables);

  // For the last element of the stack. close() may be called for any element.
  void open(std::span<const Frame> stack, std::span<const ConstraintId> constraints);
  void close(std::span<const Frame> stack) {
    const bool is_scope = !scopes_.empty() && scopes_.back().depth == stack.size() - 1;
    if (is_scope || !inherited_.empty()) leave(stack);
  }

  // The scope at `depth`, or with `or_above` the innermost one that is not below it; or none.
  ScopeId find(ConstraintId constraint, std::size_t depth, bool or_above) const {
    ScopeId id = state_of(constraint).scope;
    while (id != none<ScopeId> && scope_at(id).depth > depth) id = scope_at(id).outer;
    return id == none<ScopeId> || or_above || scope_at(id).depth == depth ? id : none<ScopeId>;
  }

  // Differs from that of every other selection of the constraint in this document, and from 0.
  std::uint64_t number_of(Selection selection) const {
    return scope_at(selection.scope).serial * 2 + (selection.any_depth ? 1 : 0);
  }

  void add_key(Selection selection, const Key& key);
  void add_reference(Selection selection, const Key& key) {
    const Scope& scope = scope_at(selection.scope);
    const bool only_here = !selection.any_depth || scope.outer == none<ScopeId>;
    if (!only_here || !selects_key(scope, key.bytes)) defer(selection, key);
  }

 private:
  enum class InheritedId : std::uint32_t {};

  struct Scope {
    ConstraintId constraint;
    ScopeId outer;      // the next one up of the same constraint
    ScopeId outermost;  // of the same constraint
    // The scope whose `entries` are the keys that this element selects itself, or none. Nested
    // scopes of an any_depth constraint share those of the outermost.
    ScopeId holder;
    std::size_t depth;
    std::uint64_t serial;  // rises with each element, so what is inside has a larger one
    // Keys, stamped with the serial of the innermost scope that selects them. For a key reference,
    // the values to look up at the end tag, stamped with their offsets, and flagged if the scopes
    // around must have them too.
    KeySet* entries;
    // References that an inner scope has found. Only a conflict can take their keys away.
    KeySet* found;
  };

  // The joined tables of an open element's children. A flagged entry is not in the table; stamped
  // with `serial`, it is a conflict between these children, which a further one does not end.
  struct Inherited {
    ConstraintId constraint;
    InheritedId outer;
    std::size_t depth;
    std::uint64_t offset;  // of the element
    std::uint64_t serial;
    KeySet* keys;
  };

  struct State {
    ScopeId scope = none<ScopeId>;  // the innermost
    InheritedId inherited = none<InheritedId>;
    std::uint32_t open_referrers = 0;
  };

  const tables::Constraint& constraint_of(const Scope& scope) const {
    return tables_->constraints[scope.constraint];
  }
  State& state_of(ConstraintId id) { return states_[index_of(id)]; }
  const State& state_of(ConstraintId id) const { return states_[index_of(id)]; }
  Scope& scope_at(ScopeId id) { return scopes_[index_of(id)]; }
  const Scope& scope_at(ScopeId id) const { return scopes_[index_of(id)]; }

  bool selects_key(const Scope& scope, std::string_view key) const {
    if (scope.holder == none<ScopeId> || scope_at(scope.holder).entries == nullptr) return false;
    const KeyEntry* entry = scope_at(scope.holder).entries->find(key);
    return entry != nullptr && entry->stamp >= scope.serial;
  }
  ScopeId find_holder(const Scope& scope) const;
  bool insert_key(Scope& scope, const Key& key);
  void defer(Selection selection, const Key& key);
  KeySet::Insertion insert(KeySet*& set, std::string_view key, std::string_view note = {});
  KeyEntry* find_or_copy(KeySet*& set, const KeyEntry& entry);
  void unite(KeySet*& into, KeySet* from);

  void leave(std::span<const Frame> stack);
  void resolve_references(Scope& scope, std::uint64_t offset);
  void pass_keys(const Scope& scope, std::uint64_t offset);
  Inherited* inherited_at(ConstraintId constraint, std::size_t depth);
  void catch_up(std::span<const Frame> stack);
  void lift(std::size_t depth, std::uint64_t offset);
  void inherit(ConstraintId constraint, KeySet* keys, std::size_t depth, std::uint64_t offset);
  void join(Inherited& parent, KeySet* child);
  void doubt_references(ConstraintId constraint, std::string_view key);

  IdentityErrors& errors_;
  const IdentityTables* tables_ = nullptr;
  Buffer<State> states_;  // by ConstraintId
  Buffer<Scope> scopes_;
  Buffer<Inherited> inherited_;  // by rising depth
  Buffer<Inherited> lifted_;
  Pool<KeySet> sets_;
  std::uint64_t serial_ = 0;
};

}  // namespace hedge
