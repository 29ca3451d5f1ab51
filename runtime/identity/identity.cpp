#include "runtime/identity/identity.h"

#include <algorithm>

#include "runtime/support/characters.h"

namespace hedge {
namespace {

// In XSD 1.1 the text of an element is an ID of its parent. That of the root then has no element,
// unless something else gives it one, and so is like a reference.
constexpr std::uint64_t outside = UINT64_MAX;

class IdCollector final : public IdSink {
 public:
  IdCollector(IdTable& table, std::uint64_t offset, std::uint64_t owner)
      : table_(table), offset_(offset), owner_(owner) {}

  void found(IdRole role, std::string_view name) override {
    if (role == IdRole::id && owner_ != outside) return table_.define(name, offset_, owner_);
    table_.refer(name, offset_);
  }

 private:
  IdTable& table_;
  std::uint64_t offset_;
  std::uint64_t owner_;
};

}  // namespace

void Identity::start_document(const ObservedDocument& document) {
  document_ = &document;
  tables_ = nullptr;
}

void Identity::start_root(const Tables* tables) {
  tables_ = tables;
  if (tables == nullptr) return;
  serial_ = 0;
  errors_.reset(*tables, *document_);
  ids_.reset();
  scopes_.reset(tables->identity);
  targets_.reset(*tables, document_->values);
}

inline void Identity::add_ids(const TypedValue& value, const ElementEvent& element,
                              bool is_attribute) {
  if (value.type == none<ValueTypeId>) return;
  const values::Type& type = tables_->values.types[value.type];
  if (!type.holds_ids) return;
  if (type.version == XsdVersion::v1_1) return add_owned_ids(value, element, is_attribute);
  // An atomic ID is a name, so only its ends can be white space.
  const std::string_view text = value.text;
  if (!is_atomic(type.form) || text.empty() || is_space(text.front()) || is_space(text.back())) {
    IdCollector collector(ids_, value.offset, IdTable::no_owner);
    document_->values.find_ids(value.type, text, collector);
  } else if (type.role == IdRole::id) {
    ids_.define(text, value.offset);
  } else {
    ids_.refer(text, value.offset);
  }
}

// An element is known by its offset. Those of one entity share that, so there only the attributes
// of one tag count as having one owner.
void Identity::add_owned_ids(const TypedValue& value, const ElementEvent& element,
                             bool is_attribute) {
  const std::uint64_t offset = element.stack.back().offset;
  std::uint64_t owner = outside;
  if (is_attribute) {
    if (value.offset == offset && !document_->values.accepts(value.type, value.text)) {
      return errors_.wrong_default(tables_->local_of(value.name), value);
    }
    const std::string_view window = document_->reader.source();
    const bool is_from_entity = window[offset - document_->reader.offset_of(window.data())] != '<';
    owner = is_from_entity ? 2 * tag_count_ : 2 * offset + 1;
  } else if (element.depth > 1) {
    const std::uint64_t parent = element.stack[element.depth - 1].offset;
    owner = parent == offset ? IdTable::no_owner : 2 * parent + 1;
  }
  IdCollector collector(ids_, value.offset, owner);
  document_->values.find_ids(value.type, value.text, collector);
}

Follow Identity::start(const ElementStart& element) {
  if (element.type == none<TypeId>) [[unlikely]] {
    for (const Attribute& attribute : element.tag->attributes) errors_.excuse(attribute.value);
    return Follow::nothing;
  }
  ++tag_count_;
  for (const TypedValue& value : element.values) add_ids(value, element, true);
  const bool concerns_keys = !element.constraints.empty() || tables_->is_on_key_path(element.name);
  return concerns_keys && match_paths(element) ? Follow::value : Follow::nothing;
}

inline bool Identity::match_paths(const ElementStart& start) {
  const std::span<const Frame> stack = start.stack;
  const std::span<const ConstraintId> scope_of = start.constraints;
  const IdentityTables& identity = tables_->identity;
  if (errors_.stopped() || identity.interests.empty()) return false;
  OpenedElement element{stack, start.values, ++serial_, false};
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

[[gnu::always_inline]] inline void Identity::visit(Reached reached, const OpenedElement& element) {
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

[[gnu::always_inline]] inline void Identity::climb(Slice edges, std::size_t depth, NameId name) {
  const std::span<const tables::PathEdge> all = tables_->identity.edges[edges];
  const auto follow = [&](NameId test) {
    // Most nodes have one edge.
    const auto edge = all.size() == 1
                          ? all.begin()
                          : std::ranges::lower_bound(all, test, {}, &tables::PathEdge::test);
    if (edge == all.end() || edge->test != test) return;
    errors_.allocated(unvisited_.push({edge->target, depth}));
  };
  const NameId others = tables_->known_name(name).others;
  follow(name);
  if (others != name) follow(others);
  if (others != foreign_name) follow(foreign_name);
}

void Identity::end(const ElementEnd& element) {
  add_ids(element.value, element, false);
  if (errors_.stopped() || tables_->identity.constraints.empty()) return;
  targets_.close(element.stack, element.kind, element.value);
  scopes_.close(element.stack);
}

void Identity::source_will_move() {
  if (tables_ != nullptr) errors_.positions().count_lines();
}

void Identity::end_document() {
  if (tables_ != nullptr && !errors_.stopped()) ids_.finish();
}

}  // namespace hedge
