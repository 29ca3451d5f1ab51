#include "runtime/identity/identity.h"

#include <algorithm>

namespace hedge {
namespace {

class IdCollector final : public IdSink {
 public:
  IdCollector(IdTable& table, std::uint64_t offset) : table_(table), offset_(offset) {}

  void found(IdRole role, std::string_view name) override {
    if (role == IdRole::id) table_.define(name, offset_);
    if (role == IdRole::reference) table_.refer(name, offset_);
  }

 private:
  IdTable& table_;
  std::uint64_t offset_;
};

}  // namespace

bool attribute_matters(const Tables& tables, NameId element, NameId attribute) {
  const IdentityTables& identity = tables.identity;
  return std::ranges::any_of(
      identity.attribute_tests[identity.interests[element].attributes],
      [&](NameId test) { return passes_name_test(tables, attribute, test); });
}

void Identity::reset(const Tables& tables, ValueChecker& values, IdentityHost& host) {
  tables_ = &tables;
  values_ = &values;
  serial_ = 0;
  errors_.reset(tables, host);
  ids_.reset();
  scopes_.reset(tables.identity);
  targets_.reset(tables, values);
}

void Identity::add_ids(ValueTypeId type, std::string_view text, std::uint64_t offset) {
  IdCollector collector(ids_, offset);
  values_->find_ids(type, text, collector);
}

bool Identity::start_element(std::span<const Frame> stack, std::span<const ConstraintId> scope_of,
                             std::span<const TypedText> attributes) {
  const IdentityTables& identity = tables_->identity;
  if (errors_.stopped() || identity.interests.empty()) return false;
  OpenedElement element{stack, attributes, ++serial_, false};
  if (!scope_of.empty()) {
    const auto is_marked = [&](tables::ConstraintKind mark) {
      return std::ranges::any_of(
          scope_of, [&](ConstraintId id) { return identity.constraints[id].kind == mark; });
    };
    if (is_marked(tables::ConstraintKind::skipped)) return false;
    element.nillable = is_marked(tables::ConstraintKind::nillable);
    scopes_.open(stack, scope_of);
  }

  for (const PathNodeId node : identity.first_nodes[identity.interests[stack.back().name].nodes]) {
    visit({node, element.depth()}, element);
  }
  while (!unvisited_.empty()) {
    const Reached next = unvisited_.back();
    unvisited_.pop();
    visit(next, element);
  }
  for (const tables::PathEnd* field : fields_) targets_.match_field(*field, element);
  fields_.clear();
  return targets_.awaits_value(element.depth());
}

void Identity::visit(Reached reached, const OpenedElement& element) {
  const IdentityTables& identity = tables_->identity;
  const tables::PathNode& node = identity.nodes[reached.node];
  for (const tables::PathEnd& path : identity.ends[node.ends]) {
    if (path.field == tables::PathEnd::selector) {
      targets_.select(path, element);
    } else {
      errors_.allocated(fields_.push(&path));
    }
  }
  if (node.edges.count != 0 && reached.depth > 1) {
    climb(node.edges, reached.depth - 1, element.stack[reached.depth - 1].name);
  }
}

void Identity::climb(Slice edges, std::size_t depth, NameId name) {
  const std::span<const tables::PathEdge> all = tables_->identity.edges[edges];
  const auto follow = [&](NameId test) {
    const auto edge = std::ranges::lower_bound(all, test, {}, &tables::PathEdge::test);
    if (edge == all.end() || edge->test != test) return;
    errors_.allocated(unvisited_.push({edge->target, depth}));
  };
  const NameId others = tables_->known_name(name).others;
  follow(name);
  if (others != name) follow(others);
  if (others != foreign_name) follow(foreign_name);
}

void Identity::end_element(std::span<const Frame> stack, ElementValue kind,
                           const TypedText& value) {
  if (errors_.stopped()) return;
  targets_.close(stack, kind, value);
  scopes_.close(stack);
}

void Identity::finish() {
  if (!errors_.stopped()) ids_.finish();
}

}  // namespace hedge
