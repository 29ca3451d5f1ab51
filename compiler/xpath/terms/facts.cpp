// What is known of a term: its type, what it depends on, and the order of its nodes. Each fact may
// say less than is true, but never more, since the optimizer drops checks and sorts by them.
#include <algorithm>

#include "compiler/xpath/terms/module.h"

namespace hedge::compiler::xpath {
namespace {

constexpr StaticType one_boolean = {Type::boolean, Occurrence::one};
constexpr StaticType no_items = {Type::empty, Occurrence::zero, 0};

constexpr Occurrence occurrence_of(bool none, bool many) {
  return none ? (many ? Occurrence::any : Occurrence::optional)
              : (many ? Occurrence::some : Occurrence::one);
}

StaticType or_none(StaticType type) {
  if (type.type != Type::empty) type.occurrence = occurrence_of(true, allows_many(type.occurrence));
  return type;
}

StaticType either(const StaticType& a, const StaticType& b) {
  if (a.type == Type::empty || b.type == Type::empty) return or_none(a.type == Type::empty ? b : a);
  Type base = a.type;
  while (!derives_from(b.type, base)) base = base_of(base);
  return {base,
          occurrence_of(allows_none(a.occurrence) || allows_none(b.occurrence),
                        allows_many(a.occurrence) || allows_many(b.occurrence)),
          static_cast<std::uint8_t>(a.kinds | b.kinds)};
}

// Of a body that is evaluated for each item.
StaticType repeated(const StaticType& items, StaticType body) {
  if (body.type == Type::empty) return body;
  body.occurrence = occurrence_of(allows_none(items.occurrence) || allows_none(body.occurrence),
                                  allows_many(items.occurrence) || allows_many(body.occurrence));
  return body;
}

StaticType sequence_type_of(const Term& term) {
  if (term.operands.empty()) return no_items;
  StaticType type = term[0].type;
  for (const Term* const part : term.operands) type = either(type, part->type);
  return repeated({}, type);
}

// For an operator that gives nothing if an operand is empty.
StaticType one_or_none(const Term& term, Type type) {
  const bool is_sure = std::ranges::all_of(
      term.operands, [](const Term* operand) { return operand->type.is_one(Type::any_atomic); });
  return {type, is_sure ? Occurrence::one : Occurrence::optional};
}

Type arithmetic_result(const Term& term, const Module& module) {
  const auto all_are = [&](Type base) {
    return std::ranges::all_of(term.operands, [&](const Term* operand) {
      const Type type = atomized_type(operand->type, module).type;
      return derives_from(type == Type::untyped_atomic ? Type::double_float : type, base);
    });
  };
  const auto operation = static_cast<Arithmetic>(term.code == Code::sign ? 0 : term.mode);
  if (operation == Arithmetic::integer_divide) return Type::integer;
  if (all_are(Type::integer) && operation != Arithmetic::divide) return Type::integer;
  for (const Type base : {Type::decimal, Type::double_float, Type::numeric}) {
    if (all_are(base)) return base;
  }
  return Type::any_atomic;
}

StaticType step_type(const Term& term, const Module& module) {
  const auto axis = static_cast<Axis>(term.mode);
  const TypeRecord& test = module.arrays.types[term.a];
  const bool is_single = axis == Axis::self || axis == Axis::parent ||
                         (axis == Axis::attribute && test.has_uri && test.has_local);
  return {Type::node, occurrence_of(true, !is_single), test.kinds};
}

StaticType named_step_type(const Term& term, const Module& module) {
  if (!term.operands.empty()) return repeated({}, term[0].type);
  const bool is_attribute = module.arrays.symbols[term.a].is_attribute != 0;
  return {Type::node, occurrence_of(true, !is_attribute || term.code == Code::named_below),
          bit_of(is_attribute ? tree::Kind::attribute : tree::Kind::element)};
}

StaticType type_of(const Term& term, const Module& module) {
  switch (term.code) {
    case Code::empty: return no_items;
    case Code::string: return {Type::string, Occurrence::one};
    case Code::number:
    case Code::convert_1: return {static_cast<Type>(term.mode), Occurrence::one};
    case Code::context:
    case Code::current: return {Type::item, Occurrence::one};
    case Code::root: return {Type::node, Occurrence::one, bit_of(tree::Kind::document)};
    case Code::position:
    case Code::last:
    case Code::count: return {Type::integer, Occurrence::one};
    case Code::sequence: return sequence_type_of(term);
    case Code::range: return {Type::integer};
    case Code::parent: return {Type::node, Occurrence::optional};
    case Code::step: return step_type(term, module);
    case Code::named_child:
    case Code::named_below: return named_step_type(term, module);
    case Code::map:
    case Code::for_each: return repeated(term[0].type, term[1].type);
    case Code::filter:
    case Code::item_at:
    case Code::intersect:
    case Code::except: {
      // A predicate that is surely a number selects one item.
      StaticType type = or_none(term[0].type);
      if (term.code == Code::item_at &&
          (term.operands.size() == 1 || term[1].type.is_one(Type::numeric))) {
        type.occurrence = Occurrence::optional;
      }
      return type;
    }
    case Code::document_order:
    case Code::cached:
    case Code::cached_for_node: return term[0].type;
    case Code::let: return term[1].type;
    case Code::choose: return either(term[1].type, term[2].type);
    case Code::value_comparison:
    case Code::node_comparison: return one_or_none(term, Type::boolean);
    case Code::arithmetic:
    case Code::sign: return one_or_none(term, arithmetic_result(term, module));
    case Code::atomize: return atomized_type(term[0].type, module);
    case Code::cast: {
      const auto target = static_cast<Type>(term.mode);
      if (is_list(target)) return {Type::token};
      return (term.flags & allows_empty) != 0 ? one_or_none(term, target)
                                              : StaticType{target, Occurrence::one};
    }
    case Code::some:
    case Code::all_of:
    case Code::any_of:
    case Code::negation:
    case Code::truth:
    case Code::exists:
    case Code::general_comparison:
    case Code::instance_of:
    case Code::castable:
    case Code::cached_by_node:
    case Code::cached_by_name:
    case Code::has_text:
    case Code::count_is:
    case Code::member:
    case Code::in_word_list: return one_boolean;
    default: return term.type;
  }
}

std::uint32_t library_uses(const Term& term) {
  const unsigned own = traits_of(static_cast<LibraryId>(term.a));
  if ((own & traits::varies) != 0)
    return is_atomic(term.type.type) ? uses::document : uses::unknown;
  // A host keeps a file for good only if a constant names it.
  const bool is_named_by_constant = term.operands.empty() || term[0].code == Code::string;
  return (own & traits::takes_base) != 0 && !is_named_by_constant ? uses::document : 0;
}

std::uint32_t own_uses(const Term& term) {
  switch (term.code) {
    case Code::context:
    case Code::step:
    case Code::parent:
    case Code::named_child: return uses::item;
    case Code::named_below: return term.mode != 0 ? uses::tree : uses::item;
    case Code::root: return uses::tree;
    case Code::position: return uses::position;
    case Code::last: return uses::size;
    case Code::current: return uses::current;
    case Code::global:
    case Code::call:
    case Code::closure: return term.b;
    case Code::library: return library_uses(term);
    case Code::dynamic_call: return uses::unknown;
    case Code::extension: return uses::unknown | uses::item;
    default: return 0;
  }
}

bool reads_only_name(const Term& term) {
  if (!is_call_of(term, LibraryId::name) && !is_call_of(term, LibraryId::local_name) &&
      !is_call_of(term, LibraryId::namespace_uri)) {
    return false;
  }
  return term[0].code == Code::coerce && term[0][0].code == Code::context;
}

NodeOrder step_order(Axis axis) {
  const bool is_one_down = axis == Axis::child || axis == Axis::attribute;
  return {
      .is_distinct = true,
      .is_sorted = !is_reverse(axis),
      .is_flat = is_one_down || axis == Axis::following_sibling || axis == Axis::preceding_sibling,
      .descends = axis <= Axis::descendant_or_self,
      .depth = is_one_down          ? 1
               : axis == Axis::self ? 0
                                    : -1};
}

NodeOrder map_order(const Term& items, const Term& body) {
  const NodeOrder& a = items.order;
  const NodeOrder& b = body.order;
  const bool is_single = items.is_single();
  const bool stays_apart = is_single || (a.is_flat && b.descends);
  // Attributes come before whatever else is inside their element.
  const bool stays_close =
      b.depth == 0 || (b.depth == 1 && body.type.kinds == bit_of(tree::Kind::attribute));
  return {.is_distinct = a.is_distinct && b.is_distinct && (stays_apart || b.depth >= 0),
          .is_sorted = a.is_sorted && b.is_sorted && (stays_apart || stays_close),
          .is_flat = b.is_flat && stays_apart,
          .descends = a.descends && b.descends,
          .depth = a.depth >= 0 && b.depth >= 0 ? a.depth + b.depth : -1};
}

NodeOrder sequence_order(const Term& term) {
  NodeOrder order = {.is_distinct = true,
                     .descends = true,
                     .depth = term.operands.empty() ? 0 : term[0].order.depth};
  std::vector<std::uint32_t> symbols;
  for (const Term* part : term.operands) {
    order.descends &= part->order.descends;
    if (part->order.depth != order.depth) order.depth = -1;
    while (part->code == Code::filter) part = part->operands[0];
    order.is_distinct &= (part->code == Code::named_child || part->code == Code::named_below) &&
                         part->operands.empty();
    symbols.push_back(part->a);
  }
  std::ranges::sort(symbols);
  order.is_distinct &= std::ranges::adjacent_find(symbols) == symbols.end();
  order.is_flat = order.depth >= 0;
  return order;
}

NodeOrder order_of(const Term& term) {
  switch (term.code) {
    case Code::context: return step_order(Axis::self);
    case Code::step: return step_order(static_cast<Axis>(term.mode));
    case Code::named_child:
      return {true, true, true, true, term.operands.empty() ? 1 : 1 + term[0].order.depth};
    case Code::named_below: return {true, true, false, term.mode == 0};
    case Code::map: return map_order(term[0], term[1]);
    case Code::sequence: return sequence_order(term);
    case Code::coerce: return term.type.is_nodes() ? term[0].order : NodeOrder();
    case Code::filter:
    case Code::item_at:
    case Code::intersect:
    case Code::except:
    case Code::cached: return term[0].order;
    case Code::document_order: {
      NodeOrder order = term[0].order;
      order.is_distinct = order.is_sorted = true;
      return order;
    }
    default: return {};
  }
}

std::uint32_t own_cost(Code code) {
  switch (code) {
    case Code::empty:
    case Code::string:
    case Code::number:
    case Code::context:
    case Code::current:
    case Code::root:
    case Code::local:
    case Code::global: return 0;
    case Code::library:
    case Code::cast:
    case Code::arithmetic:
    case Code::step:
    case Code::named_below:
    case Code::filter:
    case Code::sequence:
    case Code::document_order: return 3;
    case Code::call:
    case Code::new_map:
    case Code::new_array:
    case Code::index:
    case Code::word_index: return 20;
    default: return 1;
  }
}

}  // namespace

StaticType atomized_type(const StaticType& type, const Module& module) {
  if (is_atomic(type.type) || type.type == Type::empty) return type;
  if (type.type != Type::node || module.options.has_typed_nodes) return {Type::any_atomic};
  const bool is_untyped = type.kinds < bit_of(tree::Kind::comment);
  return {is_untyped ? Type::untyped_atomic : Type::any_atomic, type.occurrence};
}

void infer_facts(Term& term, const Module& module) {
  constexpr std::uint32_t last_bit = 63;
  term.type = type_of(term, module);
  term.uses = own_uses(term);
  term.locals = term.code == Code::local ? std::uint64_t{1} << std::min(term.a, last_bit) : 0;
  term.cost = own_cost(term.code);
  for (std::size_t i = 0; i < term.operands.size(); ++i) {
    const Term& operand = term[i];
    term.uses |= has_inner_focus(term.code, i) ? operand.uses & ~uses::focus : operand.uses;
    const bool binds = has_inner_scope(term.code, i) && term.a <= last_bit;
    term.locals |= binds ? operand.locals & ((std::uint64_t{1} << term.a) - 1) : operand.locals;
    term.height = std::max(term.height, operand.height + 1);
    term.cost = std::min(term.cost + operand.cost, 1000U);
  }
  if (reads_only_name(term)) term.uses = uses::name;
  if (term.code == Code::map || term.code == Code::filter) {
    term.flags = (term.flags & ~needs_size) | ((term[1].uses & uses::size) != 0 ? needs_size : 0);
  }
  term.order = order_of(term);
  if (term.is_single()) term.order.is_distinct = term.order.is_sorted = term.order.is_flat = true;
}

}  // namespace hedge::compiler::xpath
