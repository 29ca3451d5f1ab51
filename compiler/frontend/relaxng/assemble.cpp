// Joins the files and the grammars of a schema into one graph. A grammar's definitions are all
// gathered, through its divisions and includes, before any is read, so a reference is resolved on
// the spot and a definition that is overridden is never read. Tests: test/relaxng/grammars.test.
#include <llvm/ADT/MapVector.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/Support/SaveAndRestore.h>

#include <map>
#include <tuple>

#include "compiler/frontend/relaxng/datatypes.h"
#include "compiler/frontend/relaxng/terms.h"
#include "compiler/source/nesting.h"

namespace hedge::compiler::relaxng {
namespace {

// A start or a definition, with the namespace that its file inherits.
struct Component {
  const Node* node;
  std::string_view inherited;
};

using Components = std::vector<Component>;

struct Scope {
  Scope* parent;
  llvm::StringMap<TermId> definitions = {};
  std::map<std::pair<NodeId, std::string_view>, TermId> files = {};  // by root and namespace
};

struct Context {
  Scope* scope;
  std::string_view inherited;

  std::string_view space(const Node& node) const { return node.ns ? *node.ns : inherited; }
};

// Where a name class stands.
struct NameContext {
  bool of_attribute;
  const Node* excluded_from = nullptr;
};

std::string describe_definition(std::string_view name) {
  return name.empty() ? "the start" : compiler::format("'{0}'", name);
}

llvm::Expected<TermKind> combined_kind(const Components& parts) {
  const Node* plain = nullptr;
  const Node* combining = nullptr;
  for (const Component& part : parts) {
    const bool is_plain = part.node->combine == Combine::unspecified;
    const Node*& earlier = is_plain ? plain : combining;
    if (earlier && (is_plain || earlier->combine != part.node->combine)) {
      return make_error(
          {part.node->location,
           compiler::format("{0} is {1} [RELAX NG 4.17]", describe_definition(part.node->name),
                            is_plain ? "defined twice without saying how to combine the two"
                                     : "combined both by choice and by interleave"),
           {{earlier->location, "the other definition is here"}}});
    }
    earlier = part.node;
  }
  const bool interleaves = combining && combining->combine == Combine::interleave;
  return interleaves ? TermKind::interleave : TermKind::choice;
}

std::string suggestion(llvm::StringRef name, const Scope& scope) {
  llvm::StringRef best;
  unsigned best_distance = name.size() < 6 ? 2 : 3;
  for (const llvm::StringRef other : scope.definitions.keys()) {
    const unsigned distance = name.edit_distance(other, true, 3);
    if (other.empty() || distance >= name.size()) continue;
    if (std::tie(distance, other) < std::tie(best_distance, best)) {
      best = other;
      best_distance = distance;
    }
  }
  return best.empty() ? "" : compiler::format("; did you mean '{0}'?", best);
}

llvm::Error check_name(const Node& node, std::string_view uri, NameContext where) {
  if (node.kind != NodeKind::name && where.excluded_from) {
    if (node.kind == NodeKind::any_name || where.excluded_from->kind == NodeKind::ns_name) {
      return error_at(node.location,
                      "an exception must be narrower than the wildcard that it is taken from "
                      "[RELAX NG 4.16]");
    }
  }
  if (!where.of_attribute || node.kind == NodeKind::any_name) return llvm::Error::success();
  if (uri == reserved_namespace || (uri.empty() && node.name == "xmlns")) {
    return error_at(node.location, "a namespace declaration is not an attribute [RELAX NG 4.16]");
  }
  return llvm::Error::success();
}

class Assembler {
 public:
  Assembler(const Syntax& syntax, const Sources& sources, Grammar& grammar)
      : syntax_(syntax), sources_(sources), grammar_(grammar) {}

  llvm::Expected<Schema> run() {
    Scope outside{nullptr};
    HEDGE_TRY(schema_.start, pattern(syntax_.root, {&outside, ""}));
    return std::move(schema_);
  }

 private:
  // Files that each refer twice to the next would double the work at every step.
  llvm::Error check_limits(const Node& node) {
    HEDGE_CHECK(check_nesting(sources_, depth_, node.location));
    if (++visits_ <= syntax_.nodes.size()) return llvm::Error::success();
    return check_copies(sources_, visits_ - syntax_.nodes.size(), node.location);
  }

  TermId add(TermKind kind, const Node& node, std::vector<TermId> operands = {}) {
    return schema_.terms.add({kind, node.location, std::move(operands)});
  }

  llvm::Expected<TermId> pattern(NodeId id, const Context& context) {
    const Node& node = syntax_.nodes[id];
    const llvm::SaveAndRestore level(depth_, depth_ + 1);
    HEDGE_CHECK(check_limits(node));
    switch (node.kind) {
      case NodeKind::element:
      case NodeKind::attribute: return named(node, context);
      case NodeKind::ref: return reference(node, context.scope);
      case NodeKind::parent_ref: return reference(node, context.scope->parent);
      case NodeKind::value: return value(node, context);
      case NodeKind::data: return data(node, context);
      case NodeKind::external_ref: return external(node, context);
      case NodeKind::grammar: return grammar(node, context);
      default: break;
    }
    std::vector<TermId> operands;
    for (const NodeId child : node.children) {
      HEDGE_TRY(const TermId operand, pattern(child, context));
      operands.push_back(operand);
    }
    return apply_operator(node, std::move(operands));
  }

  TermId apply_operator(const Node& node, std::vector<TermId> operands) {
    switch (node.kind) {
      case NodeKind::group: return add(TermKind::group, node, std::move(operands));
      case NodeKind::interleave: return add(TermKind::interleave, node, std::move(operands));
      case NodeKind::choice: return add(TermKind::choice, node, std::move(operands));
      case NodeKind::list: return add(TermKind::list, node, std::move(operands));
      case NodeKind::one_or_more: return add(TermKind::one_or_more, node, std::move(operands));
      case NodeKind::zero_or_more:
        operands = {add(TermKind::one_or_more, node, operands)};
        [[fallthrough]];
      case NodeKind::optional:
        return add(TermKind::choice, node, {operands[0], add(TermKind::empty, node)});
      case NodeKind::mixed:
        return add(TermKind::interleave, node, {add(TermKind::text, node), operands[0]});
      case NodeKind::empty: return add(TermKind::empty, node);
      case NodeKind::text: return add(TermKind::text, node);
      default: return add(TermKind::not_allowed, node);
    }
  }

  llvm::Expected<TermId> named(const Node& node, const Context& context) {
    const bool is_attribute = node.kind == NodeKind::attribute;
    HEDGE_TRY(NameClass names, name_class(node.children[0], context, {is_attribute}));
    HEDGE_TRY(const TermId content, pattern(node.children[1], context));
    const TermId id =
        is_attribute ? add(TermKind::attribute, node, {content}) : add(TermKind::element, node);
    Term& term = schema_.terms[id];
    term.names = grammar_.name_classes.intern(std::move(names));
    if (!is_attribute) {
      const Node& name = syntax_.nodes[node.children[0]];
      term.content = content;
      term.label = name.kind == NodeKind::name ? name.name : "any";
    }
    return id;
  }

  llvm::Expected<NameClass> name_class(NodeId id, const Context& context, NameContext where) {
    const Node& node = syntax_.nodes[id];
    Names& names = grammar_.names;
    if (node.kind != NodeKind::choice) {
      HEDGE_CHECK(check_name(node, context.space(node), where));
      where.excluded_from = &node;
    }
    if (node.kind == NodeKind::name) {
      return NameClass::of(names.intern(context.space(node), node.name));
    }
    std::vector<NameClass> operands;
    for (const NodeId child : node.children) {
      HEDGE_TRY(NameClass operand, name_class(child, context, where));
      operands.push_back(std::move(operand));
    }
    NameClass inner = unite_all(operands, names);
    if (node.kind == NodeKind::choice) return inner;
    if (node.kind == NodeKind::any_name) return subtract(NameClass::any(), inner, names);
    const NamespaceId space = names.intern_namespace(context.space(node));
    return subtract(NameClass::in_namespace(space, names), inner, names);
  }

  llvm::Expected<TermId> value(const Node& node, const Context& context) {
    HEDGE_TRY(Term term, value_term(node, std::string(context.space(node)), grammar_.values));
    return schema_.terms.add(std::move(term));
  }

  llvm::Expected<TermId> data(const Node& node, const Context& context) {
    HEDGE_TRY(Term term, data_term(syntax_, node, grammar_.values));
    if (!node.children.empty() && syntax_.nodes[node.children.back()].kind != NodeKind::param) {
      HEDGE_TRY(const TermId excluded, pattern(node.children.back(), context));
      term.operands = {excluded};
    }
    return schema_.terms.add(std::move(term));
  }

  static llvm::Expected<TermId> reference(const Node& node, const Scope* scope) {
    const bool is_parent = node.kind == NodeKind::parent_ref;
    if (!scope || !scope->parent) {
      return error_at(node.location, "there is no {0} to define '{1}' [RELAX NG 4.18]",
                      is_parent ? "parent grammar" : "grammar", node.name);
    }
    const auto found = scope->definitions.find(node.name);
    if (found != scope->definitions.end()) return found->second;
    return error_at(node.location, "no definition named '{0}'{1}{2} [RELAX NG 4.18]", node.name,
                    is_parent ? " in the parent grammar" : "", suggestion(node.name, *scope));
  }

  llvm::Expected<TermId> external(const Node& node, const Context& context) {
    const std::pair key(node.target, context.space(node));
    auto& files = context.scope->files;
    if (const auto known = files.find(key); known != files.end()) return known->second;
    HEDGE_TRY(const TermId id, pattern(node.target, {context.scope, key.second}));
    return files[key] = id;
  }

  llvm::Expected<TermId> grammar(const Node& node, const Context& context) {
    Components components;
    HEDGE_CHECK(gather(node, context.inherited, components));
    llvm::MapVector<llvm::StringRef, Components> by_name;
    for (const Component& component : components)
      by_name[component.node->name].push_back(component);
    if (!by_name.contains("")) {
      return error_at(node.location, "this grammar has no start [RELAX NG 4.18]");
    }
    Scope scope{context.scope};
    for (const auto& [name, parts] : by_name) {
      const TermId id = scope.definitions[name] = add(TermKind::definition, *parts[0].node);
      schema_.terms[id].label = name;
    }
    for (const auto& [name, parts] : by_name) HEDGE_CHECK(define(parts, scope));
    return scope.definitions[""];
  }

  llvm::Error define(const Components& parts, Scope& scope) {
    HEDGE_TRY(const TermKind kind, combined_kind(parts));
    std::vector<TermId> bodies;
    for (const Component& part : parts) {
      HEDGE_TRY(const TermId body, pattern(part.node->children[0], {&scope, part.inherited}));
      const bool is_element = syntax_.nodes[part.node->children[0]].kind == NodeKind::element;
      if (is_element && !part.node->name.empty()) schema_.terms[body].label = part.node->name;
      bodies.push_back(body);
    }
    const Node& first = *parts[0].node;
    if (bodies.size() > 1) bodies = {add(kind, first, bodies)};
    schema_.terms[scope.definitions[first.name]].operands = std::move(bodies);
    return llvm::Error::success();
  }

  llvm::Error gather(const Node& parent, std::string_view inherited, Components& components) {
    const llvm::SaveAndRestore level(depth_, depth_ + 1);
    for (const NodeId child : parent.children) {
      const Node& node = syntax_.nodes[child];
      HEDGE_CHECK(check_limits(node));
      if (node.kind == NodeKind::define) {
        components.push_back({&node, inherited});
      } else if (node.kind == NodeKind::div) {
        HEDGE_CHECK(gather(node, inherited, components));
      } else {
        HEDGE_CHECK(include(node, inherited, components));
      }
    }
    return llvm::Error::success();
  }

  llvm::Error include(const Node& node, std::string_view inherited, Components& components) {
    const Node& target = syntax_.nodes[node.target];
    if (target.kind != NodeKind::grammar) {
      return error_at(node.location, "'{0}' is included, so it must be a grammar [RELAX NG 4.7]",
                      node.text);
    }
    Components included;
    Components overrides;
    HEDGE_CHECK(gather(target, node.ns ? *node.ns : inherited, included));
    HEDGE_CHECK(gather(node, inherited, overrides));
    llvm::StringMap<bool> is_replaced;
    for (const Component& component : overrides) is_replaced[component.node->name] = false;
    for (const Component& component : included) {
      const auto entry = is_replaced.find(component.node->name);
      if (entry == is_replaced.end()) {
        components.push_back(component);
      } else {
        entry->second = true;
      }
    }
    for (const Component& component : overrides) {
      if (!is_replaced[component.node->name]) {
        return error_at(component.node->location,
                        "{0} cannot be overridden, since '{1}' does not define it [RELAX NG 4.7]",
                        describe_definition(component.node->name), node.text);
      }
      components.push_back(component);
    }
    return llvm::Error::success();
  }

  const Syntax& syntax_;
  const Sources& sources_;
  Grammar& grammar_;
  Schema schema_;
  std::uint32_t depth_ = 0;
  std::size_t visits_ = 0;
};

}  // namespace

NameClass unite_all(std::span<const NameClass> classes, const Names& names) {
  if (classes.size() <= 1) return classes.empty() ? NameClass{} : classes[0];
  const std::size_t half = classes.size() / 2;
  return unite(unite_all(classes.first(half), names), unite_all(classes.subspan(half), names),
               names);
}

llvm::Expected<Schema> assemble(const Syntax& syntax, const Sources& sources, Grammar& grammar) {
  return Assembler(syntax, sources, grammar).run();
}

}  // namespace hedge::compiler::relaxng
