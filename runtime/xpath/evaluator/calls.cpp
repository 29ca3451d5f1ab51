// Calls of functions, function items, and the constructors of maps and arrays.
#include <algorithm>

#include "runtime/xpath/evaluator/function_items.h"
#include "runtime/xpath/evaluator/operations.h"
#include "runtime/xpath/items/maps.h"

namespace hedge::xpath {
namespace operations {
namespace {

std::span<Value> operand_values(Evaluator& evaluator, const Op& op, const Focus& focus,
                                std::uint32_t first) {
  Value* const values = evaluator.allocate<Value>(op.count - first);
  for (std::uint32_t i = first; i < op.count; ++i)
    values[i - first] = value_of(evaluator, op[i], focus);
  return {values, op.count - first};
}

// Runs a body with `value_at(slot)` in each of its first slots.
template <class F>
Value run_body(Evaluator& evaluator, const FunctionRecord& record, std::size_t count,
               const Focus& focus, const F& value_at) {
  evaluator.spend(8 + count);
  constexpr std::size_t most_on_stack = 4;
  Local on_stack[most_on_stack];
  Local* const locals = count <= most_on_stack ? on_stack : evaluator.allocate<Local>(count);
  Local* inner = nullptr;
  for (std::uint32_t slot = 0; slot < count; ++slot) {
    inner = new (locals + slot) Local{value_at(slot), inner, slot, evaluator.new_stamp()};
  }
  return evaluator.evaluate(evaluator.program().op_at(record.body), focus.with(inner));
}

std::span<const std::uint32_t> signature_of(const Program& program, const FunctionRecord& record) {
  return program.words[program.types[record.signature].parts];
}

Value as_argument(Evaluator& evaluator, Value value, std::uint32_t type) {
  return coerce(evaluator, value, evaluator.program().types[type], "an argument of the function");
}

Value call_function(Evaluator& evaluator, const Function& function,
                    std::span<const Value> arguments) {
  const auto argument = [&](std::size_t i) {
    return as_argument(evaluator, arguments[i], function.signature[i]);
  };
  const std::size_t count = arguments.size();
  if (function.record != nullptr) {
    return run_body(evaluator, *function.record, count + function.values.size(), function.focus,
                    [&](std::size_t slot) {
                      return slot < count ? argument(slot) : function.values[slot - count];
                    });
  }
  List<Value> passed(evaluator);
  passed.append(function.values.empty() ? arguments : function.values);
  for (std::size_t i = 0; i < count; ++i) {
    passed[function.values.empty() ? i : function.open_places[i]] = argument(i);
  }
  return coerce(evaluator, evaluator.call(function.target, passed.span()),
                evaluator.program().types[function.signature.back()], "the result of the function");
}

Item make_function(Evaluator& evaluator, const Function& function) {
  return make_item(Type::function, evaluator.keep(function), 0);
}

Item as_key(Evaluator& evaluator, Value value) {
  const Value key = atoms_of(evaluator, value);
  if (!is_atomic(key.type))
    evaluator.fail("XPTY0004", "a key must be one value, but there are ", key.size);
  return key;
}

Value look_up(Evaluator& evaluator, Item container, Item key) {
  if (container.type == Type::array) return member_at(evaluator, container, key);
  const Value* const found = container.map->find(evaluator, key);
  return found == nullptr ? Value() : *found;
}

void check_callable(Evaluator& evaluator, Value function, std::size_t arguments) {
  if (!is_function(function.type)) {
    evaluator.fail("XPTY0004", "only a single function can be called, not ",
                   type_name_of(function));
  }
  if (evaluator.arity_of(function) != arguments) {
    evaluator.fail("XPTY0004", "a function with the arity ", evaluator.arity_of(function),
                   " is called with the arity ", arguments);
  }
}

[[gnu::noinline]] Value call_with_many(Evaluator& evaluator, const Op& op, const Focus& focus) {
  constexpr std::uint32_t most_on_stack = 4;
  Value on_stack[most_on_stack];
  Value* const arguments =
      op.count <= most_on_stack ? on_stack : evaluator.allocate<Value>(op.count);
  for (std::uint32_t i = 0; i < op.count; ++i) arguments[i] = value_of(evaluator, op[i], focus);
  return library_functions[op.a]({evaluator, focus, op, arguments, op.count});
}

}  // namespace

Value evaluate_library(Evaluator& evaluator, const Op& op, const Focus& focus) {
  if (op.count != 1 && op.count != 2) return call_with_many(evaluator, op, focus);
  const Value arguments[] = {value_of(evaluator, op[0], focus),
                             op.count == 2 ? value_of(evaluator, op[1], focus) : Value()};
  return library_functions[op.a]({evaluator, focus, op, arguments, op.count});
}

Value evaluate_call(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return run_body(evaluator, evaluator.program().functions[op.a], op.count,
                  (op.flags & keeps_focus) != 0 ? focus : Focus(),
                  [&](std::uint32_t slot) { return value_of(evaluator, op[slot], focus); });
}

Value evaluate_closure(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const FunctionRecord& record = evaluator.program().functions[op.a];
  Function function = {signature_of(evaluator.program(), record), &record, &record};
  function.values = operand_values(evaluator, op, focus, 0);
  if ((op.flags & keeps_focus) != 0) function.focus = {focus.item, focus.position, focus.size};
  return make_function(evaluator, function);
}

Value evaluate_dynamic_call(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value function = value_of(evaluator, op[0], focus);
  return evaluator.call(function, operand_values(evaluator, op, focus, 1));
}

Value evaluate_partial_call(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value target = value_of(evaluator, op[0], focus);
  check_callable(evaluator, target, op.count - 1);
  // The one parameter of a map or an array is the placeholder.
  if (target.type != Type::function) return target;
  const std::span<const std::uint32_t> whole = target.function->signature;
  const std::span<Value> values = operand_values(evaluator, op, focus, 1);
  List<std::uint32_t> signature(evaluator);
  List<std::uint32_t> open_places(evaluator);
  for (std::uint32_t i = 0; i < values.size(); ++i) {
    if (op[i + 1].code == Code::placeholder) {
      signature.push(whole[i]);
      open_places.push(i);
    } else {
      values[i] = as_argument(evaluator, values[i], whole[i]);
    }
  }
  signature.push(whole.back());
  return make_function(evaluator,
                       {signature.span(), nullptr, nullptr, target, values, open_places.span()});
}

Value evaluate_find_function(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Program& program = evaluator.program();
  const QName& name = *value_of(evaluator, op[0], focus).name;
  const std::int64_t arity = to_int64(value_of(evaluator, op[1], focus));
  evaluator.spend(op.count);
  for (std::uint32_t i = 2; i < op.count; ++i) {
    const FunctionRecord& record = program.functions[op[i].a];
    if (record.arity == arity && program[record.local] == name.local &&
        program[record.uri] == name.uri) {
      return evaluate_closure(evaluator, op[i], focus);
    }
  }
  return {};
}

Value evaluate_new_map(Evaluator& evaluator, const Op& op, const Focus& focus) {
  MapBuilder map(evaluator);
  for (std::uint32_t i = 0; i < op.count; i += 2) {
    const Item key = as_key(evaluator, value_of(evaluator, op[i], focus));
    if (map.add(key, value_of(evaluator, op[i + 1], focus)) != nullptr) {
      evaluator.fail("XQDY0137", "the map has the key ", Quoted{string_of(evaluator, key)},
                     " twice");
    }
  }
  return map.finish();
}

Value evaluate_new_array(Evaluator& evaluator, const Op& op, const Focus& focus) {
  if (op.code == Code::new_array) return make_array(operand_values(evaluator, op, focus, 0));
  const Value items = value_of(evaluator, op[0], focus);
  return make_array(items_of(*evaluator.keep(items)));
}

Value evaluate_lookup(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value containers = value_of(evaluator, op[0], focus);
  if (containers.is_empty()) return {};
  const Value keys =
      op.count == 1 ? Value() : atoms_of(evaluator, value_of(evaluator, op[1], focus));
  Gathered result(evaluator);
  const auto add = [&](Value value) {
    evaluator.spend(1);
    result.add(value);
  };
  for (const Item container : items_of(containers)) {
    if (container.type != Type::map && container.type != Type::array) {
      evaluator.fail("XPTY0004", "'?' needs a map or an array, not ", type_name_of(container));
    }
    if (op.count != 1) {
      for (const Item key : items_of(keys)) add(look_up(evaluator, container, key));
    } else if (container.type == Type::array) {
      for (const Value member : members_of(container)) add(member);
    } else {
      for (const MapEntry& entry : container.map->entries) add(entry.value);
    }
  }
  return result.value();
}

}  // namespace operations

Item with_signature(Evaluator& evaluator, Item target, std::span<const std::uint32_t> signature) {
  const Function* const inner = target.type == Type::function ? target.function : nullptr;
  if (inner != nullptr && std::ranges::equal(inner->signature, signature)) return target;
  return operations::make_function(
      evaluator, {signature, inner != nullptr ? inner->named_by : nullptr, nullptr, target});
}

Value member_at(Evaluator& evaluator, Item array, Item position) {
  if (position.type == Type::untyped_atomic) position = cast(evaluator, position, Type::integer);
  if (!is_integer(position.type)) {
    evaluator.fail("XPTY0004", "a position in an array must be xs:integer, not ",
                   name_of(position.type));
  }
  const std::int64_t place = to_int64(position);
  if (place < 1 || place > array.size) {
    evaluator.fail("FOAY0001", "an array of size ", array.size, " has no member ",
                   string_of(evaluator, position));
  }
  return array.items[place - 1];
}

std::uint32_t Evaluator::arity_of(Item function) const {
  if (function.type != Type::function) return 1;
  return static_cast<std::uint32_t>(function.function->signature.size() - 1);
}

Value Evaluator::call(Item function, std::span<const Value> arguments) {
  check_stack();
  spend(4);
  operations::check_callable(*this, function, arguments.size());
  if (function.type == Type::function)
    return operations::call_function(*this, *function.function, arguments);
  return operations::look_up(*this, function, operations::as_key(*this, arguments[0]));
}

Value Evaluator::call(FunctionId function, std::span<const Value> arguments, const Focus& focus) {
  const FunctionRecord& record = program_->functions[function];
  const std::span<const std::uint32_t> signature = operations::signature_of(*program_, record);
  return operations::run_body(*this, record, arguments.size(), focus, [&](std::uint32_t slot) {
    return operations::as_argument(*this, arguments[slot], signature[slot]);
  });
}

}  // namespace hedge::xpath
