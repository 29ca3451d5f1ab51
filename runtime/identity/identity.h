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

#include "runtime/identity/scopes.h"
#include "runtime/identity/targets.h"
#include "runtime/values/value_checker.h"

namespace hedge {

class Identity final : public Observer {
 public:
  Needs needs() const override { return {.identity = true}; }
  void start_document(const ObservedDocument& document) override;
  void start_root(const Tables* tables) override;
  Follow start(const ElementStart& element) override;
  // It may hear of any end. It must hear of that of a scope, of a name whose Interest needs it, and
  // of every element that comes from an entity, since offsets do not tell those apart.
  void end(const ElementEnd& element) override;
  void source_will_move() override;
  void end_document() override;
  void report_every_reference() { errors_.report_every_reference(); }

 private:
  // A node of the trie, reached through the name of the frame at `depth`.
  struct Reached {
    PathNodeId node;
    std::size_t depth;
  };

  void add_ids(const TypedValue& value, const ElementEvent& element, bool is_attribute);
  void add_owned_ids(const TypedValue& value, const ElementEvent& element, bool is_attribute);
  // Returns whether a field needs the value of the element.
  bool match_paths(const ElementStart& start);
  void visit(Reached reached, const OpenedElement& element);
  void climb(Slice edges, std::size_t depth, NameId name);

  const ObservedDocument* document_ = nullptr;
  const Tables* tables_ = nullptr;  // null before the root, and without a grammar
  IdentityErrors errors_;
  IdTable ids_{errors_};
  Scopes scopes_{errors_};
  Targets targets_{errors_, scopes_};
  std::uint64_t serial_ = 0;
  std::uint64_t tag_count_ = 0;
  Buffer<Reached> unvisited_;
  Buffer<const tables::PathEnd*> fields_;
};

}  // namespace hedge
