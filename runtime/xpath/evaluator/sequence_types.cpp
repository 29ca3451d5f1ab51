// Atomization, casts, and what it takes for a value to match a sequence type or be converted to it.
#include <algorithm>

#include "runtime/xpath/evaluator/function_items.h"
#include "runtime/xpath/evaluator/operations.h"
#include "runtime/xpath/items/maps.h"

namespace hedge::xpath {
namespace operations {
namespace {

using tree::Kind;

const TypeRecord& type_part(const Program& program, const TypeRecord& type, std::uint32_t part) {
  return program.types[program.words[type.parts][part]];
}

bool is_subtype(const Program& program, const TypeRecord& a, const TypeRecord& b);

bool is_sub_signature(const Program& program, std::span<const std::uint32_t> a,
                      std::span<const std::uint32_t> b) {
  if (a.size() != b.size()) return false;
  for (std::size_t i = 0; i + 1 < a.size(); ++i) {
    if (!is_subtype(program, program.types[b[i]], program.types[a[i]])) return false;
  }
  return is_subtype(program, program.types[a.back()], program.types[b.back()]);
}

// Whether a function type has the one parameter of a map or an array.
bool takes_key_of(const Program& program, const TypeRecord& function, Type container) {
  if (function.parts.count != 2) return false;
  const TypeRecord& key = type_part(program, function, 0);
  return key.occurrence == Occurrence::one &&
         derives_from(key.type, container == Type::map ? Type::any_atomic : Type::integer);
}

bool is_node_subtype(const Program& program, const TypeRecord& a, const TypeRecord& b) {
  return (a.kinds & ~b.kinds) == 0 &&
         (!b.has_uri || (a.has_uri && program[a.uri] == program[b.uri])) &&
         (!b.has_local || (a.has_local && program[a.local] == program[b.local])) &&
         (b.annotation == Type::item || (b.annotation == Type::any_type && b.is_nillable) ||
          (derives_from(a.annotation, b.annotation) && (b.is_nillable || !a.is_nillable)));
}

bool is_subtype(const Program& program, const TypeRecord& a, const TypeRecord& b) {
  if (a.type == Type::error) return allows_none(b.occurrence) || !allows_none(a.occurrence);
  if ((static_cast<unsigned>(a.occurrence) & ~static_cast<unsigned>(b.occurrence)) != 0)
    return false;
  if (a.type == Type::empty) return true;
  if (!derives_from(a.type, b.type)) return false;
  if (b.type == Type::node && !is_node_subtype(program, a, b)) return false;
  if (b.parts.count == 0) return true;
  if (b.type == Type::function && a.type == Type::function) {
    return is_sub_signature(program, program.words[a.parts], program.words[b.parts]);
  }
  const TypeRecord anything = {.occurrence = Occurrence::any, .uri = {}, .local = {}, .parts = {}};
  TypeRecord last = a.parts.count == 0 ? anything : type_part(program, a, a.parts.count - 1);
  if (b.type == Type::function) {
    if (!takes_key_of(program, b, a.type)) return false;
    // A map gives the empty sequence for a key that it lacks.
    if (a.type == Type::map)
      last.occurrence = Occurrence(static_cast<unsigned>(last.occurrence) | 1);
  } else if (b.type == Type::map) {
    const Type key = a.parts.count == 0 ? Type::any_atomic : type_part(program, a, 0).type;
    if (!derives_from(key, type_part(program, b, 0).type)) return false;
  }
  return is_subtype(program, last, type_part(program, b, b.parts.count - 1));
}

bool matches_function(Evaluator& evaluator, Item item, const TypeRecord& type) {
  const Program& program = evaluator.program();
  if (item.type == Type::function) {
    return is_sub_signature(program, item.function->signature, program.words[type.parts]);
  }
  if (type.type == Type::function && !takes_key_of(program, type, item.type)) return false;
  const TypeRecord& last = type_part(program, type, type.parts.count - 1);
  if (item.type == Type::array) {
    return std::ranges::all_of(members_of(item),
                               [&](Value member) { return evaluator.matches(member, last); });
  }
  if (type.type == Type::function && !allows_none(last.occurrence)) return false;
  const Type key = type.type == Type::map ? type_part(program, type, 0).type : Type::any_atomic;
  return std::ranges::all_of(item.map->entries, [&](const MapEntry& entry) {
    return derives_from(entry.key.type, key) && evaluator.matches(entry.value, last);
  });
}

bool matches_item(Evaluator& evaluator, Item item, const TypeRecord& type) {
  if (item.type != type.type && !derives_from(item.type, type.type)) return false;
  if (type.type == Type::node) return matches_node(evaluator, item, type);
  return type.parts.count == 0 || matches_function(evaluator, item, type);
}

bool has_only_element(Evaluator& evaluator, const tree::Tree& document, const TypeRecord& type) {
  std::size_t count = 0;
  for (tree::NodeIndex child = 1; child < document.size(); child = document.end(child)) {
    evaluator.spend(1);
    if (document.kind(child) == Kind::text) return false;
    if (document.kind(child) != Kind::element) continue;
    if (++count > 1 || !matches_node(evaluator, make_node(document, child), type)) return false;
  }
  return count == 1;
}

void add_atoms(Evaluator& evaluator, Value value, Gathered& atoms) {
  evaluator.check_stack();
  for (const Item item : items_of(value)) {
    evaluator.spend(1);
    if (item.type == Type::array) {
      for (const Value member : members_of(item)) add_atoms(evaluator, member, atoms);
    } else if (is_function(item.type)) {
      evaluator.fail("FOTY0013", name_of(item.type), " has no atomic value");
    } else if (!item.is_node() || is_untyped_node(item)) {
      atoms.add(atoms_of(evaluator, item));
    } else if (item.kind() > Kind::text) {
      atoms.add(make_string(string_value(evaluator, item)));
    } else {
      atoms.add(evaluator.host().typed_value(evaluator, item));
    }
  }
}

Item converted(Evaluator& evaluator, Item item, const TypeRecord& type) {
  const Type target = type.type;
  if (target == Type::function) {
    if (type.parts.count == 0 || !is_function(item.type) ||
        evaluator.arity_of(item) + 1 != type.parts.count) {
      return item;
    }
    return with_signature(evaluator, item, evaluator.program().words[type.parts]);
  }
  if (item.type == Type::untyped_atomic && target != Type::any_atomic) {
    if (target == Type::qname || target == Type::notation) {
      evaluator.fail("XPTY0117", "an untyped value cannot stand for ", name_of(target));
    }
    return cast(evaluator, item, target);
  }
  const bool is_promoted = (target == Type::double_float && is_number(item.type)) ||
                           (target == Type::single_float && is_decimal(item.type)) ||
                           (target == Type::string && item.type == Type::any_uri);
  return is_promoted ? cast(evaluator, item, target) : item;
}

Value converted_items(Evaluator& evaluator, Value value, const TypeRecord& type) {
  if (value.is_empty() || type.type == Type::any_atomic) return value;
  if (value.type != Type::sequence) return converted(evaluator, value, type);
  Items items(evaluator);
  items.reserve(value.size);
  for (const Item item : items_of(value)) items.push(converted(evaluator, item, type));
  return items.value();
}

[[noreturn]] void refuse_type(Evaluator& evaluator, std::string_view code, std::string_view purpose,
                              Value value, const TypeRecord& type) {
  const std::span<const Item> items = items_of(value);
  const auto stray =
      std::ranges::find_if(items, [&](Item item) { return !matches_item(evaluator, item, type); });
  if (stray != items.end()) {
    const bool is_near = derives_from(stray->type, type.type);
    evaluator.fail(code, purpose, is_near ? " cannot be this " : " must be ",
                   is_near ? "" : name_of(type.type), is_near ? "" : ", not ",
                   type_name_of(*stray));
  }
  if (items.empty()) evaluator.fail(code, purpose, " must not be empty");
  evaluator.fail(code, purpose, " must be a single item, but there are ", items.size());
}

[[gnu::noinline]] Value cast_operand(Evaluator& evaluator, const Op& op, Value atoms) {
  if (atoms.is_empty() && (op.flags & allows_empty) != 0) return atoms;
  const auto target = static_cast<Type>(op.mode);
  if (!is_atomic(atoms.type)) {
    evaluator.fail("XPTY0004", "a cast to ", name_of(target), " needs one value, but there are ",
                   atoms.size);
  }
  return cast(evaluator, atoms, target,
              op.b == no_data ? std::string_view() : evaluator.program().data_at(op.b));
}

[[gnu::noinline]] Value coerce_operand(Evaluator& evaluator, const Op& op, Value value) {
  const TypeRecord& type = evaluator.program().types[op.a];
  if (value.is_empty() && allows_none(type.occurrence)) return value;
  if (value.is_node() && type.type == Type::node && type.kinds == all_kinds) return value;
  if ((type.type == Type::numeric && is_number(value.type)) ||
      (type.type == Type::any_atomic && is_atomic(value.type)))
    return value;
  return coerce(evaluator, value, type, evaluator.program().data_at(op.b),
                static_cast<Role>(op.mode));
}

}  // namespace

bool matches_node(Evaluator& evaluator, Item node, const TypeRecord& type) {
  const Kind kind = node.kind();
  if ((type.kinds & bit_of(kind)) == 0) return false;
  const Program& program = evaluator.program();
  if (type.has_uri || type.has_local) {
    const QName name = name_of(evaluator, node);
    if (type.has_local && name.local != program[type.local]) return false;
    if (type.has_uri && name.uri != program[type.uri]) return false;
  }
  if (type.parts.count != 0)
    return has_only_element(evaluator, *node.document, type_part(program, type, 0));
  if (type.annotation == Type::item) return true;
  if (node.document->annotation(node.index()) == 0) {
    return derives_from(kind == Kind::element ? Type::untyped : Type::untyped_atomic,
                        type.annotation);
  }
  Host& host = evaluator.host();
  return derives_from(host.built_in_type(node), type.annotation) &&
         (type.is_nillable || kind != Kind::element || !host.is_nilled(node));
}

Value coerce(Evaluator& evaluator, Value value, const TypeRecord& type, std::string_view purpose,
             Role role) {
  if (is_atomic(type.type)) value = converted_items(evaluator, atoms_of(evaluator, value), type);
  if (type.type == Type::function) value = converted_items(evaluator, value, type);
  if (evaluator.matches(value, type)) return value;
  refuse_type(evaluator, role == Role::start_of_path ? "XPTY0019" : "XPTY0004", purpose, value,
              type);
}

Value evaluate_coerce(Evaluator& evaluator, const Op& op, const Focus& focus) {
  if ((op.flags & wants_string) == 0)
    return coerce_operand(evaluator, op, value_of(evaluator, op[0], focus));
  const Value atoms = atoms_at(evaluator, op[0], focus);
  return atoms.type == Type::untyped_atomic ? make_string(atoms.text())
                                            : coerce_operand(evaluator, op, atoms);
}

Value evaluate_atomize(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return atoms_at(evaluator, op[0], focus);
}

Value evaluate_treat(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value value = value_of(evaluator, op[0], focus);
  const TypeRecord& type = evaluator.program().types[op.a];
  if (!evaluator.matches(value, type))
    refuse_type(evaluator, "XPDY0050", "the operand of 'treat as'", value, type);
  return value;
}

bool test_instance_of(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return evaluator.matches(value_of(evaluator, op[0], focus), evaluator.program().types[op.a]);
}

Value evaluate_cast(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value atoms = atoms_at(evaluator, op[0], focus);
  if (static_cast<Type>(op.mode) == Type::decimal && atoms.type == Type::untyped_atomic) {
    if (const Item decimal = parse_short_decimal(atoms.text()); !decimal.is_empty()) return decimal;
  }
  return cast_operand(evaluator, op, atoms);
}

bool test_castable(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value atoms = evaluate_atomize(evaluator, op, focus);
  return evaluator.succeeds([&] { cast_operand(evaluator, op, atoms); });
}

}  // namespace operations

Value Evaluator::atomize(Value value) {
  spend(items_of(value).size() / 4);
  if (std::ranges::all_of(items_of(value), [](Item item) { return is_atomic(item.type); }))
    return value;
  operations::Gathered atoms(*this);
  operations::add_atoms(*this, value, atoms);
  return atoms.value();
}

bool Evaluator::matches(Value value, const TypeRecord& type) {
  if (value.is_empty()) return allows_none(type.occurrence);
  if (value.type == Type::sequence && !allows_many(type.occurrence)) return false;
  if (type.type == Type::item) return true;
  spend(items_of(value).size());
  return std::ranges::all_of(
      items_of(value), [&](Item item) { return operations::matches_item(*this, item, type); });
}

}  // namespace hedge::xpath
