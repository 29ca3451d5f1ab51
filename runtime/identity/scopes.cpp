#include "runtime/identity/scopes.h"

#include <algorithm>
#include <utility>

namespace hedge {

using tables::ConstraintKind;

void Scopes::reset(const IdentityTables& tables) {
  tables_ = &tables;
  states_.clear();
  errors_.allocated(states_.resize(tables.constraints.size(), State{}));
  scopes_.clear();
  inherited_.clear();
  sets_.reset();
  serial_ = 0;
}

// ---- Start tags and selected elements ----

void Scopes::open(std::span<const Frame> stack, std::span<const ConstraintId> constraints) {
  catch_up(stack);
  const std::size_t first = scopes_.size();
  ++serial_;
  for (const ConstraintId constraint : constraints) {
    const tables::Constraint& rule = tables_->constraints[constraint];
    if (rule.kind == ConstraintKind::nillable) continue;
    const auto id = static_cast<ScopeId>(scopes_.size());
    const ScopeId outer = state_of(constraint).scope;
    const ScopeId outermost = outer == none<ScopeId> ? id : scope_at(outer).outermost;
    const Scope scope{constraint,       outer,   outermost, id,
                      stack.size() - 1, serial_, nullptr,   nullptr};
    if (!errors_.allocated(scopes_.push(scope))) return;
    state_of(constraint).scope = id;
    if (rule.kind == ConstraintKind::key_reference) ++state_of(rule.refers_to).open_referrers;
  }
  for (std::size_t i = first; i < scopes_.size(); ++i) scopes_[i].holder = find_holder(scopes_[i]);
}

ScopeId Scopes::find_holder(const Scope& scope) const {
  const tables::Constraint& rule = constraint_of(scope);
  const ConstraintId key =
      rule.kind == ConstraintKind::key_reference ? rule.refers_to : scope.constraint;
  const bool shared = tables_->constraints[key].any_depth;
  const ScopeId id = find(key, scope.depth, shared);
  return shared && id != none<ScopeId> ? scope_at(id).outermost : id;
}

void Scopes::add_key(Selection selection, const Key& key) {
  Scope* scope = &scope_at(selection.scope);
  const bool each_outer = selection.any_depth && !constraint_of(*scope).any_depth;
  for (std::uint32_t count = 1; insert_key(*scope, key); ++count) {
    if (!each_outer || scope->outer == none<ScopeId>) return;
    if (count == IdentityErrors::most_overlap) {
      return errors_.too_much_overlap(scope->constraint, key.offset);
    }
    scope = &scope_at(scope->outer);
  }
}

bool Scopes::insert_key(Scope& scope, const Key& key) {
  const auto [entry, is_new] = insert(scope_at(scope.holder).entries, key.bytes);
  if (entry == nullptr) return false;
  if (is_new) {
    errors_.positions().place(*scope_at(scope.holder).entries, *entry, key.offset);
  } else {
    errors_.duplicate_key(scope.constraint, KeyNote(key.written), *entry, key.offset);
  }
  // Of a duplicate too, so that references to it give no further error.
  if (entry->stamp < scope.serial) entry->stamp = scope.serial;
  return is_new;
}

void Scopes::defer(Selection selection, const Key& key) {
  KeySet*& references = scope_at(selection.scope).entries;
  KeyEntry* entry = references == nullptr ? nullptr : references->find(key.bytes);
  if (entry == nullptr) {
    entry = insert(references, key.bytes, KeyNote(key.written).view()).entry;
    if (entry == nullptr) return;
    errors_.positions().place(*references, *entry, key.offset);
    entry->stamp = key.offset;
  } else {
    errors_.repeat_reference(scope_at(selection.scope).constraint, *entry, key.offset);
  }
  if (selection.any_depth) entry->flag = true;
}

// ---- Sets, which are null until they have an entry ----

KeySet::Insertion Scopes::insert(KeySet*& set, std::string_view key, std::string_view note) {
  if (set == nullptr) set = sets_.take();
  const KeySet::Insertion insertion = set == nullptr ? KeySet::Insertion{} : set->insert(key, note);
  errors_.allocated(insertion.entry != nullptr);
  return insertion;
}

KeyEntry* Scopes::find_or_copy(KeySet*& set, const KeyEntry& entry) {
  const auto [copy, is_new] = insert(set, entry.key(), entry.note());
  if (is_new) {
    errors_.positions().copy(*set, *copy, entry);
    copy->stamp = entry.stamp;
  }
  return copy;
}

// Leaves in `into`, without a flag, every key that has none in either set. Consumes `from`.
void Scopes::unite(KeySet*& into, KeySet* from) {
  if (into == nullptr || (from != nullptr && from->weight() > into->weight())) {
    std::swap(into, from);
  }
  if (from == nullptr) return;
  from->for_each([&](const KeyEntry& entry) {
    if (entry.flag) return;
    if (KeyEntry* copy = find_or_copy(into, entry)) copy->flag = false;
  });
  sets_.give(from);
}

// ---- End tags ----

void Scopes::leave(std::span<const Frame> stack) {
  catch_up(stack);
  const std::size_t depth = stack.size() - 1;
  std::size_t first = scopes_.size();
  while (first > 0 && scopes_[first - 1].depth == depth) --first;
  const std::span<Scope> closing(scopes_.begin() + first, scopes_.end());

  for (Scope& scope : closing) {
    state_of(scope.constraint).scope = scope.outer;
    if (constraint_of(scope).kind != ConstraintKind::key_reference) continue;
    resolve_references(scope, stack.back().offset);
    --state_of(constraint_of(scope).refers_to).open_referrers;
  }
  for (const Scope& scope : closing) pass_keys(scope, stack.back().offset);
  scopes_.truncate(first);
  if (!inherited_.empty() && inherited_.back().depth == depth) {
    lift(depth - 1, stack[depth - 1].offset);
  }
}

void Scopes::resolve_references(Scope& scope, std::uint64_t offset) {
  const bool has_outer = scope.outer != none<ScopeId>;
  const Inherited* children = inherited_at(constraint_of(scope).refers_to, scope.depth);
  if (scope.entries != nullptr) {
    scope.entries->for_each([&](const KeyEntry& reference) {
      const KeyEntry* below = children == nullptr ? nullptr : children->keys->find(reference.key());
      if ((below == nullptr || below->flag) && !selects_key(scope, reference.key())) {
        errors_.unknown_key(scope.constraint, reference, below != nullptr, offset);
      } else if (reference.flag && has_outer) {
        find_or_copy(scope.found, reference);
      }
    });
  }
  sets_.give(std::exchange(scope.entries, nullptr));
  if (has_outer) {
    unite(scope_at(scope.outer).found, scope.found);
  } else {
    sets_.give(scope.found);
  }
}

// Adds the scope's own keys to those of its children, over which they prevail.
void Scopes::pass_keys(const Scope& scope, std::uint64_t offset) {
  if (scope.entries == nullptr) return;
  if (Inherited* children = inherited_at(scope.constraint, scope.depth)) {
    unite(children->keys, scope.entries);
  } else {
    inherit(scope.constraint, scope.entries, scope.depth, offset);
  }
}

// ---- Passing tables upwards ----

Scopes::Inherited* Scopes::inherited_at(ConstraintId constraint, std::size_t depth) {
  const InheritedId id = state_of(constraint).inherited;
  if (id == none<InheritedId> || inherited_[index_of(id)].depth != depth) return nullptr;
  return &inherited_[index_of(id)];
}

// Most elements end without a call. An open frame that began after a table's element shows that
// this has ended, and the table then moves to the nearest ancestor that is open or has tables too.
void Scopes::catch_up(std::span<const Frame> stack) {
  while (!inherited_.empty()) {
    const Inherited top = inherited_.back();
    std::size_t below = inherited_.size();
    while (below > 0 && inherited_[below - 1].depth == top.depth) --below;
    const std::size_t floor = below == 0 ? 0 : inherited_[below - 1].depth;

    std::size_t depth = std::min(top.depth, stack.size() - 1);
    while (depth > floor && stack[depth].offset > top.offset) --depth;
    if (depth == top.depth) return;
    if (below != 0 && depth <= floor) {
      lift(floor, inherited_[below - 1].offset);
    } else {
      lift(depth, stack[depth].offset);
    }
  }
}

// Moves the deepest tables to an ancestor.
void Scopes::lift(std::size_t depth, std::uint64_t offset) {
  lifted_.clear();
  const std::size_t from = inherited_.back().depth;
  for (; !inherited_.empty() && inherited_.back().depth == from; inherited_.pop()) {
    state_of(inherited_.back().constraint).inherited = inherited_.back().outer;
    errors_.allocated(lifted_.push(inherited_.back()));
  }
  for (const Inherited& table : lifted_) inherit(table.constraint, table.keys, depth, offset);
}

void Scopes::inherit(ConstraintId constraint, KeySet* keys, std::size_t depth,
                     std::uint64_t offset) {
  State& state = state_of(constraint);
  if (state.open_referrers == 0) return sets_.give(keys);
  if (Inherited* parent = inherited_at(constraint, depth)) return join(*parent, keys);
  const Inherited table{constraint, state.inherited, depth, offset, ++serial_, keys};
  if (!errors_.allocated(inherited_.push(table))) return;
  state.inherited = static_cast<InheritedId>(inherited_.size() - 1);
}

// A key that two children have is in conflict, and so in the table of neither.
void Scopes::join(Inherited& parent, KeySet* child) {
  const auto counts = [&](const KeyEntry& entry) {
    return !entry.flag || entry.stamp == parent.serial;
  };
  if (child->weight() > parent.keys->weight()) std::swap(child, parent.keys);
  child->for_each([&](const KeyEntry& entry) {
    if (!counts(entry)) return;
    const auto [other, is_new] = insert(parent.keys, entry.key());
    if (other == nullptr) return;
    if (is_new) errors_.positions().copy(*parent.keys, *other, entry);
    const bool in_both = !is_new && counts(*other);
    other->flag = in_both || entry.flag;
    other->stamp = parent.serial;
    if (in_both) doubt_references(parent.constraint, entry.key());
  });
  sets_.give(child);
}

// References that were found in an inner scope must be looked up again in the next one.
void Scopes::doubt_references(ConstraintId constraint, std::string_view key) {
  for (const ConstraintId referrer :
       tables_->referrers[tables_->constraints[constraint].referrers]) {
    const ScopeId id = state_of(referrer).scope;
    if (id == none<ScopeId> || scope_at(id).found == nullptr) continue;
    const KeyEntry* reference = scope_at(id).found->find(key);
    if (reference == nullptr) continue;
    if (KeyEntry* copy = find_or_copy(scope_at(id).entries, *reference)) copy->flag = true;
  }
}

}  // namespace hedge
