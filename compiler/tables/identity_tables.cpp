// A path enters the trie last step first, and with all that is known of what stands above it: a
// selector with the name of its scope, a field with its selector. So constraints that share a step,
// such as the field `name`, part at the first ancestor that tells them apart.
#include "compiler/tables/identity_tables.h"

#include <algorithm>
#include <map>
#include <set>
#include <vector>

namespace hedge::compiler {
namespace {

using Kind = IdentityConstraint::Kind;
using Steps = std::vector<NameId>;
using tables::PathEnd;

// The name tests that a name passes.
std::set<NameId> tests_passed(NameId name, const Names& names) {
  if (name == foreign_name) return {foreign_name};
  return {name, names.others(names.space(name)), foreign_name};
}

bool may_end_together(const IdentityPath& a, const IdentityPath& b, const Names& names) {
  const auto overlap = [&](NameId x, NameId y) {
    return x == y || names.is_wildcard(x) || names.is_wildcard(y);
  };
  const auto [x, y] =
      std::mismatch(a.steps.rbegin(), a.steps.rend(), b.steps.rbegin(), b.steps.rend(), overlap);
  return x == a.steps.rend() || y == b.steps.rend();
}

bool is_own_attribute(const IdentityField& field, const Names& names) {
  if (field.paths.size() != 1) return false;
  const IdentityPath& path = field.paths.front();
  return !path.any_depth && path.steps.empty() && path.attribute != none<NameId> &&
         !names.is_wildcard(path.attribute);
}

// A direct constraint makes a key for each path that matches. That does a reference no harm, but a
// key would collide with itself.
bool is_direct(const IdentityConstraint& constraint, const Names& names) {
  for (const IdentityField& field : constraint.fields) {
    if (!is_own_attribute(field, names)) return false;
  }
  if (constraint.kind == Kind::key_reference) return true;
  for (std::size_t i = 0; i < constraint.selector.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (may_end_together(constraint.selector[i], constraint.selector[j], names)) return false;
    }
  }
  return true;
}

tables::ConstraintKind runtime_kind(Kind kind) {
  switch (kind) {
    case Kind::unique: return tables::ConstraintKind::unique;
    case Kind::key: return tables::ConstraintKind::key;
    case Kind::key_reference: return tables::ConstraintKind::key_reference;
    case Kind::nillable: return tables::ConstraintKind::nillable;
    case Kind::skipped: break;
  }
  return tables::ConstraintKind::skipped;
}

// Whether it is plain text, perhaps with a fixed value, and not of a datatype.
bool is_untyped(ValueTypeId type, const ValueTypes& values) {
  using Made = ValueRecipe::Kind;
  const ValueRecipe& recipe = values.recipe(type);
  if (recipe.kind == Made::equal_to || recipe.kind == Made::with_default) {
    return is_untyped(recipe.operands.front(), values);
  }
  return recipe.kind == Made::any_text || recipe.kind == Made::empty_text;
}

// For each constraint, name tests that all its scopes pass.
IndexVector<ConstraintId, std::set<NameId>> find_scope_names(const Grammar& grammar) {
  IndexVector<ConstraintId, std::set<NameId>> tests(grammar.constraints.size());
  for (const Definition& definition : grammar.definitions) {
    const NameClass& names = grammar.name_classes[definition.names];
    for (const ConstraintId constraint : definition.constraints) {
      tests[constraint].insert(names.flips.begin(), names.flips.end());
    }
  }
  // Tests that overlap would select an element twice.
  const auto is_wildcard = [&](NameId name) { return grammar.names.is_wildcard(name); };
  for (std::set<NameId>& names : tests) {
    if (std::ranges::any_of(names, is_wildcard)) names = {foreign_name};
  }
  return tests;
}

Steps concatenate(Steps first, const Steps& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

PathEnd end_of(const IdentityPath& path, ConstraintId constraint, std::uint32_t field) {
  return {constraint, field, static_cast<std::uint32_t>(path.steps.size()), path.any_depth,
          path.attribute};
}

class Builder {
 public:
  explicit Builder(const Grammar& grammar) : grammar_(grammar), nodes_(1) {}

  IdentityArrays<Vector> build() && {
    add_constraints();
    const auto scope_names = find_scope_names(grammar_);
    for (const ConstraintId id : grammar_.constraints.ids()) add_paths(id, scope_names[id]);
    if (nodes_.size() > 1 || !nodes_[root].ends.empty()) {
      write_nodes();
      for (const NameId name : grammar_.names.ids()) write_interest(name);
      for (std::uint32_t type = 0; type < grammar_.values.size(); ++type) {
        arrays_.untyped.push_back(is_untyped(ValueTypeId{type}, grammar_.values));
      }
    }
    return std::move(arrays_);
  }

 private:
  struct Node {
    std::set<PathEnd> ends;
    std::map<NameId, PathNodeId> edges;
    // At the root and its children: what the paths that start there want of the element.
    std::set<NameId> attributes;
    bool needs_end = false;
  };
  static constexpr PathNodeId root{0};

  void add_constraints() {
    IndexVector<ConstraintId, std::vector<ConstraintId>> referrers(grammar_.constraints.size());
    for (const ConstraintId id : grammar_.constraints.ids()) {
      const IdentityConstraint& constraint = grammar_.constraints[id];
      if (constraint.kind == Kind::key_reference) referrers[constraint.refers_to].push_back(id);
    }
    for (const ConstraintId id : grammar_.constraints.ids()) {
      const IdentityConstraint& constraint = grammar_.constraints[id];
      const bool direct = is_direct(constraint, grammar_.names);
      std::vector<tables::Field> fields;
      for (const IdentityField& field : constraint.fields) {
        fields.push_back({append_all(arrays_.text, field.written),
                          direct ? field.paths.front().attribute : none<NameId>});
      }
      arrays_.constraints.push_back({
          .name = append_all(arrays_.text, constraint.name),
          .fields = append_all(arrays_.fields, fields),
          .refers_to = constraint.refers_to,
          .referrers = append_all(arrays_.referrers, referrers[id]),
          .kind = runtime_kind(constraint.kind),
          .direct = direct,
          .any_depth = std::ranges::all_of(constraint.selector, &IdentityPath::any_depth),
      });
    }
  }

  void add_paths(ConstraintId id, const std::set<NameId>& scope_names) {
    if (scope_names.empty()) return;
    for (const IdentityPath& selector : grammar_.constraints[id].selector) {
      if (selector.any_depth) {
        add_selector(id, selector, selector.steps);
        continue;
      }
      for (const NameId scope : scope_names) {
        add_selector(id, selector, concatenate({scope}, selector.steps));
      }
    }
  }

  void add_selector(ConstraintId id, const IdentityPath& selector, const Steps& steps) {
    const bool direct = arrays_.constraints[index_of(id)].direct;
    const std::vector<IdentityField>& fields = grammar_.constraints[id].fields;
    PathEnd end = end_of(selector, id, PathEnd::selector);
    if (direct && grammar_.constraints[id].kind != Kind::key && !fields.empty()) {
      end.attribute = fields.front().paths.front().attribute;
    }
    insert(steps, end).needs_end |= !direct;
    for (std::uint32_t field = 0; field < fields.size(); ++field) {
      for (const IdentityPath& path : fields[field].paths) {
        const Steps whole = path.any_depth ? path.steps : concatenate(steps, path.steps);
        Node& first = direct ? first_node(whole) : insert(whole, end_of(path, id, field));
        if (path.attribute == none<NameId>) {
          first.needs_end = true;
        } else {
          first.attributes.insert(path.attribute);
        }
      }
    }
  }

  // Returns the path's first node.
  Node& insert(const Steps& steps, const PathEnd& end) {
    PathNodeId node = root;
    for (auto step = steps.rbegin(); step != steps.rend(); ++step) node = child(node, *step);
    nodes_[node].ends.insert(end);
    return first_node(steps);
  }

  Node& first_node(const Steps& steps) {
    const PathNodeId node = steps.empty() ? root : child(root, steps.back());
    return nodes_[node];
  }

  PathNodeId child(PathNodeId parent, NameId test) {
    const auto fresh = static_cast<PathNodeId>(nodes_.size());
    const PathNodeId node = nodes_[parent].edges.try_emplace(test, fresh).first->second;
    if (node == fresh) nodes_.add({});
    return node;
  }

  // The root's edges are followed here, for each name, and not at run time.
  void write_nodes() {
    for (const PathNodeId id : nodes_.ids()) {
      std::vector<tables::PathEdge> edges;
      if (id != root) {
        for (const auto& [test, target] : nodes_[id].edges) edges.push_back({test, target});
      }
      arrays_.nodes.push_back(
          {append_all(arrays_.ends, nodes_[id].ends), append_all(arrays_.edges, edges)});
    }
  }

  void write_interest(NameId name) {
    std::vector<PathNodeId> nodes;
    if (!nodes_[root].ends.empty()) nodes.push_back(root);
    for (const NameId test : tests_passed(name, grammar_.names)) {
      const auto edge = nodes_[root].edges.find(test);
      if (edge != nodes_[root].edges.end()) nodes.push_back(edge->second);
    }
    std::set<NameId> attributes;
    bool needs_end = false;
    for (const PathNodeId node : nodes) {
      attributes.insert(nodes_[node].attributes.begin(), nodes_[node].attributes.end());
      needs_end |= nodes_[node].needs_end;
    }
    arrays_.watched.push_back(!nodes.empty());
    arrays_.interests.push_back({append_all(arrays_.first_nodes, nodes),
                                 append_all(arrays_.attribute_tests, attributes), needs_end});
  }

  const Grammar& grammar_;
  IndexVector<PathNodeId, Node> nodes_;
  IdentityArrays<Vector> arrays_;
};

}  // namespace

IdentityArrays<Vector> build_identity_tables(const Grammar& grammar) {
  return Builder(grammar).build();
}

}  // namespace hedge::compiler
