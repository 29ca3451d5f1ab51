#include "compiler/xpath/optimize/paths.h"

#include "compiler/xpath/optimize/optimize.h"

namespace hedge::compiler::xpath {
namespace {

constexpr int longest_chain = 32;

bool is_step_on(const Term& term, Axis axis) {
  return term.code == Code::step && static_cast<Axis>(term.mode) == axis;
}

bool is_double_slash(const Term& term, const Module& module) {
  return is_step_on(term, Axis::descendant_or_self) &&
         module.arrays.types[term.a].kinds == all_kinds;
}

// Such a term fails by itself if the context item is no node.
bool starts_with_step(const Term& term) {
  if (term.code == Code::map || term.code == Code::filter || term.code == Code::document_order)
    return starts_with_step(term[0]);
  return term.code == Code::step || term.code == Code::parent || term.code == Code::named_child ||
         term.code == Code::named_below;
}

bool is_context_node(const Term& term) {
  return term.code == Code::context ||
         (term.code == Code::coerce && static_cast<Role>(term.mode) == Role::start_of_path &&
          term[0].code == Code::context);
}

// For position() = n, the n.
const Term* compared_position(const Term& predicate) {
  const bool compares =
      predicate.code == Code::general_comparison || predicate.code == Code::value_comparison;
  if (!compares || static_cast<Relation>(predicate.mode) != Relation::equal ||
      predicate[0].code != Code::position)
    return nullptr;
  return predicate[1].type.is_one(Type::numeric) ? &predicate[1] : nullptr;
}

}  // namespace

const Term* Paths::step(const Term& step) {
  const TypeRecord& test = module_.arrays.types[step.a];
  if (is_step_on(step, Axis::parent) && test.kinds == all_kinds)
    return module_.make({Code::parent});
  if (test.symbol == tree::other_symbol || test.annotation != Type::item) return &step;
  const bool is_attribute = test.kinds == bit_of(tree::Kind::attribute);
  const bool is_child = is_step_on(step, is_attribute ? Axis::attribute : Axis::child);
  if (!is_child && (is_attribute || !is_step_on(step, Axis::descendant))) return &step;
  return module_.make(
      {.code = is_child ? Code::named_child : Code::named_below, .a = index_of(test.symbol)});
}

const Term* Paths::chain(const Term* first, const Term* second) {
  return module_.remake(*first,
                        {first->operands.empty() ? second : chain(first->operands[0], second)});
}

const Term* Paths::map(const Term* items, const Term* body) {
  if (body->code == Code::context) return items;
  // Nesting to the left makes a path deeper, and the later passes recurse on it.
  if (!body->is_positional() && items->height + body->height < max_expression_depth) {
    if (is_context_node(*items) && starts_with_step(*body)) return body;
    if (is_plain_filter(*body)) return filter(map(items, body->operands[0]), body->operands[1]);
    if (is_plain_map(*body)) return map(map(items, body->operands[0]), body->operands[1]);
  }
  if (items->code == Code::root && body->code == Code::named_below)
    return module_.make({Code::named_below, {}, 1, body->a});
  const auto continues = [&](const Term& start) {
    return start.code == Code::named_child && body->code == Code::named_child &&
           start.order.depth + body->order.depth <= longest_chain;
  };
  if (continues(*items)) return chain(items, body);
  if (items->code == Code::map && continues((*items)[1]))
    return map(items->operands[0], chain(items->operands[1], body));
  return module_.make({Code::map, {items, body}});
}

const Term* Paths::filter(const Term* items, const Term* predicate) {
  if (const Term* const position = compared_position(*predicate)) {
    if (position->code == Code::last || (position->uses & (uses::focus | uses::unknown)) == 0)
      predicate = position;
  }
  if (predicate->code == Code::last) return module_.make({Code::item_at, {items}});
  if (!predicate->type.may_be_number()) {
    return module_.make(
        {.code = Code::filter, .operands = {items, condition(predicate)}, .flags = is_boolean});
  }
  const bool is_fixed = (predicate->uses & (uses::focus | uses::unknown)) == 0;
  return module_.make({is_fixed ? Code::item_at : Code::filter, {items, predicate}});
}

// What descendant-or-self::node()/path selects, in some order. Null if there is no shorter way.
const Term* Paths::from_anywhere_below(const Term* path) {
  if (path->code == Code::named_child) {
    const Term* const first = module_.make({.code = Code::named_below, .a = path->a});
    return path->operands.empty() ? first : map(first, path->operands[0]);
  }
  if (is_step_on(*path, Axis::child))
    return module_.make({Code::step, {}, static_cast<std::uint8_t>(Axis::descendant), path->a});
  if (path->code == Code::document_order) return from_anywhere_below(path->operands[0]);
  if (is_plain_filter(*path) || is_plain_map(*path)) {
    const Term* const items = from_anywhere_below(path->operands[0]);
    if (items == nullptr) return nullptr;
    return path->code == Code::map ? map(items, path->operands[1])
                                   : filter(items, path->operands[1]);
  }
  if (path->code != Code::sequence) return nullptr;
  std::vector<const Term*> parts;
  for (const Term* const part : path->operands) {
    parts.push_back(from_anywhere_below(part));
    if (parts.back() == nullptr) return nullptr;
  }
  return module_.make({Code::sequence, parts});
}

const Term* Paths::after_double_slash(const Term* right) {
  if (const Term* const shorter = from_anywhere_below(right)) return shorter;
  if (right->order.depth < 1) return nullptr;
  // Only these have anything below them, so the tree need not keep the others.
  const SequenceType parents = {
      Type::node, Occurrence::one,
      static_cast<std::uint8_t>(bit_of(tree::Kind::document) | bit_of(tree::Kind::element))};
  return map(module_.make({Code::step,
                           {},
                           static_cast<std::uint8_t>(Axis::descendant_or_self),
                           module_.add_type(parents)}),
             right);
}

const Term* Paths::path(const Term* left, const Term* right) {
  if (!right->type.is_nodes() || right->is_positional()) return sorted(map(left, right));
  const Term* const start = left->code == Code::document_order ? left->operands[0] : left;
  const bool is_bare = is_double_slash(*start, module_);
  if (is_bare || (start->code == Code::map && is_double_slash((*start)[1], module_))) {
    if (const Term* const below = after_double_slash(right))
      return is_bare ? sorted(below) : path(start->operands[0], below);
  }
  // A sort of each part is needless only if the whole needs one anyway.
  const Term* const whole = map(left, right);
  if (whole->order.is_sorted && left->code != Code::document_order &&
      right->code != Code::document_order)
    return whole;
  return sorted(map(unsorted(left, false), unsorted(right, false)));
}

const Term* Paths::sorted(const Term* items) {
  if (is_atomic(items->type.type) || items->is_single() ||
      (items->type.is_nodes() && items->order.is_sorted))
    return items;
  if (items->code != Code::sequence || !items->type.is_nodes())
    return module_.make({Code::document_order, {items}});
  std::vector<const Term*> parts;
  for (const Term* part : items->operands) {
    part = unsorted(part, true);
    if (part->code == Code::sequence) {
      parts.insert(parts.end(), part->operands.begin(), part->operands.end());
    } else {
      parts.push_back(part);
    }
  }
  return module_.make({Code::document_order, {module_.make({Code::sequence, parts})}});
}

// Repeats before a further step could multiply its work, so there they are never allowed.
const Term* Paths::unsorted(const Term* items, bool allows_repeats) {
  if (is_plain_filter(*items))
    return module_.remake(*items, {unsorted(items->operands[0], false), items->operands[1]});
  if (is_plain_map(*items)) {
    return module_.remake(*items, {unsorted(items->operands[0], false),
                                   unsorted(items->operands[1], allows_repeats)});
  }
  if (items->code != Code::document_order || !items->type.is_nodes()) return items;
  return allows_repeats || (*items)[0].order.is_distinct
             ? unsorted(items->operands[0], allows_repeats)
             : items;
}

const Term* Paths::exists(const Term* items) {
  return module_.make({Code::exists, {unsorted(items, true)}});
}

const Term* Paths::condition(const Term* value) {
  return value->type.is_nodes() ? exists(value) : module_.condition(value);
}

}  // namespace hedge::compiler::xpath
