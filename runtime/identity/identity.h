// IDs, keys, key references and uniqueness, checked beside the automaton.
//
// Only an element whose name can end a selector or a field comes here, and it finds those paths by
// reading the names of the open elements upwards. Targets gathers the fields of selected elements
// into keys, and Scopes holds the keys for as long as a reference may need them.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/format/frame.h"
#include "runtime/format/tables.h"
#include "runtime/identity/id_table.h"
#include "runtime/identity/identity_errors.h"
#include "runtime/identity/identity_host.h"
#include "runtime/identity/scopes.h"
#include "runtime/identity/targets.h"
#include "runtime/values/value_checker.h"

namespace hedge {

// For a watched name: whether start_element() looks at this attribute. Others may be left out.
bool attribute_matters(const Tables& tables, NameId element, NameId attribute);

class Identity {
 public:
  // Starts a document.
  void reset(const Tables& tables, ValueChecker& values, IdentityHost& host);

  // For a valid value whose type may_hold_ids().
  void add_ids(ValueTypeId type, std::string_view text, std::uint64_t offset);
  // The same for a caller that knows the value to be one ID or one reference, without white space.
  void add_id(std::string_view name, std::uint64_t offset) { ids_.define(name, offset); }
  void add_id_reference(std::string_view name, std::uint64_t offset) { ids_.refer(name, offset); }

  // Only for an element that is the scope of constraints or has a watched name; `stack` ends with
  // it. The attributes include the defaults. Returns whether the element's value will be needed.
  bool start_element(std::span<const Frame> stack, std::span<const ConstraintId> scope_of,
                     std::span<const TypedText> attributes);
  // May be called for any element. It must be for a scope, for a name whose Interest needs the end,
  // and for every element that comes from an entity, since offsets do not tell those apart.
  void end_element(std::span<const Frame> stack, ElementValue kind, const TypedText& value);

  // Only after an error, for an attribute of an element that is not checked.
  void excuse(std::string_view value) { errors_.excuse(value); }

  void finish();

 private:
  // A node of the trie, reached through the name of the frame at `depth`.
  struct Reached {
    PathNodeId node;
    std::size_t depth;
  };

  void visit(Reached reached, const OpenedElement& element);
  void climb(Slice edges, std::size_t depth, NameId name);

  const Tables* tables_ = nullptr;
  ValueChecker* values_ = nullptr;
  IdentityErrors errors_;
  IdTable ids_{errors_};
  Scopes scopes_{errors_};
  Targets targets_{errors_, scopes_};
  std::uint64_t serial_ = 0;
  Buffer<Reached> unvisited_;
  Buffer<const tables::PathEnd*> fields_;
};

}  // namespace hedge
