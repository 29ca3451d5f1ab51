// The table of the operations, and the ways that follow from the one in which each is written.
#include "runtime/xpath/evaluator/operations.h"

namespace hedge::xpath {
namespace operations {
namespace {

bool stream_any_value(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  return stream_items(evaluator, value_of(evaluator, op, focus), sink);
}

bool test_value(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value value = value_of(evaluator, op, focus);
  return value.type == Type::boolean ? value.integer != 0
                                     : effective_boolean_value(evaluator, value);
}

// Two items decide.
bool test_stream(Evaluator& evaluator, const Op& op, const Focus& focus) {
  if ((op.flags & gives_nodes) != 0) return has_item(evaluator, op, focus);
  Item items[2];
  std::size_t count = 0;
  stream(evaluator, op, focus, [&](Item item) {
    items[count++] = item;
    return count < 2 && !item.is_node();
  });
  return effective_boolean_value(evaluator, make_sequence({items, count}));
}

Value evaluate_test(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return make_boolean(truth_of(evaluator, op, focus));
}

constexpr Ways as_stream(Stream* f) { return {f, gather, test_stream}; }
constexpr Ways as_value(Evaluation* f) { return {stream_any_value, f, test_value}; }
constexpr Ways as_test(Test* f) { return {stream_any_value, evaluate_test, f}; }

constexpr Ways ways_of(Code code) {
  switch (code) {
    case Code::empty:
    case Code::placeholder: return as_value(evaluate_empty);
    case Code::string: return as_value(evaluate_string);
    case Code::number: return as_value(evaluate_number);
    case Code::context:
    case Code::current:
    case Code::position:
    case Code::last: return as_value(evaluate_focus);
    case Code::root: return as_value(evaluate_root);
    case Code::local: return as_value(evaluate_local);
    case Code::global: return as_value(evaluate_global);
    case Code::sequence: return as_stream(stream_sequence);
    case Code::range: return {stream_range, evaluate_range, test_stream};
    case Code::step: return as_stream(stream_step);
    case Code::map: return {stream_map, evaluate_map, test_map};
    case Code::filter: return {stream_filter, gather, test_filter};
    case Code::document_order: return as_value(evaluate_document_order);
    case Code::intersect:
    case Code::except: return as_value(evaluate_set_operation);
    case Code::for_each: return as_stream(stream_for_each);
    case Code::let: return {stream_let, evaluate_let, test_let};
    case Code::some: return as_test(test_some);
    case Code::choose: return {stream_choose, evaluate_choose, test_choose};
    case Code::all_of: return as_test(test_all_of);
    case Code::any_of: return as_test(test_any_of);
    case Code::negation: return as_test(test_negation);
    case Code::truth: return as_test(test_truth);
    case Code::exists: return as_test(test_exists);
    case Code::count: return as_value(evaluate_count);
    case Code::general_comparison: return as_test(test_general_comparison);
    case Code::value_comparison: return as_value(evaluate_value_comparison);
    case Code::node_comparison: return as_value(evaluate_node_comparison);
    case Code::arithmetic: return as_value(evaluate_arithmetic);
    case Code::sign: return as_value(evaluate_sign);
    case Code::atomize: return as_value(evaluate_atomize);
    case Code::instance_of: return as_test(test_instance_of);
    case Code::treat: return as_value(evaluate_treat);
    case Code::coerce: return as_value(evaluate_coerce);
    case Code::cast: return as_value(evaluate_cast);
    case Code::castable: return as_test(test_castable);
    case Code::convert_1: return as_value(evaluate_convert_1);
    case Code::library: return as_value(evaluate_library);
    case Code::call: return as_value(evaluate_call);
    case Code::closure: return as_value(evaluate_closure);
    case Code::dynamic_call: return as_value(evaluate_dynamic_call);
    case Code::partial_call: return as_value(evaluate_partial_call);
    case Code::find_function: return as_value(evaluate_find_function);
    case Code::new_map: return as_value(evaluate_new_map);
    case Code::new_array:
    case Code::array_of_items: return as_value(evaluate_new_array);
    case Code::lookup: return as_value(evaluate_lookup);
    case Code::extension: return as_stream(stream_extension);
    case Code::named_child: return {stream_named_child, evaluate_named_child, test_named_child};
    case Code::named_below: return as_stream(stream_named_below);
    case Code::item_at: return as_value(evaluate_item_at);
    case Code::cached: return {stream_cached, evaluate_cached, test_cached};
    case Code::parent: return as_value(evaluate_parent);
    case Code::cached_for_node: return as_value(evaluate_cached_for_node);
    case Code::cached_by_node: return as_test(test_cached_by_node);
    case Code::cached_by_name: return as_test(test_cached_by_name);
    case Code::has_text: return as_test(test_has_text);
    case Code::count_is: return as_test(test_count_is);
    case Code::index: return as_value(evaluate_index);
    case Code::member: return as_test(test_member);
    case Code::join: return as_stream(stream_join);
    case Code::word_index: return as_value(evaluate_word_index);
    case Code::in_word_list: return as_test(test_in_word_list);
  }
  return {};
}

}  // namespace

constinit const std::array<Ways, code_count> ways = [] {
  std::array<Ways, code_count> table;
  for (unsigned code = 0; code < code_count; ++code) table[code] = ways_of(static_cast<Code>(code));
  return table;
}();

Value gather(Evaluator& evaluator, const Op& op, const Focus& focus) {
  Gathered result(evaluator);
  stream(evaluator, op, focus, [&](Item item) {
    result.add(item);
    return true;
  });
  return result.value();
}

Value atoms_of_value(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Value value = value_of(evaluator, op, focus);
  return is_atomic(value.type) ? value : atoms_of(evaluator, value);
}

bool has_item(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return !stream(evaluator, op, focus, [](Item) { return false; });
}

bool stream_items(Evaluator& evaluator, Value value, Sink sink) {
  if (value.type != Type::sequence) return value.is_empty() || sink(value);
  for (const Item item : items_of(value)) {
    evaluator.spend(1);
    if (!sink(item)) return false;
  }
  return true;
}

void refuse_focus(Evaluator& evaluator, const Focus& focus) {
  if (focus.item.is_empty()) evaluator.fail("XPDY0002", "there is no context item");
  evaluator.fail("XPTY0020", "a step needs a node, but the context item is ",
                 type_name_of(focus.item));
}

}  // namespace operations

bool Evaluator::each(const Op& op, const Focus& focus, Sink sink) {
  check_stack();
  return operations::stream(*this, op, focus, sink);
}

Value Evaluator::evaluate(const Op& op, const Focus& focus) {
  check_stack();
  return operations::value_of(*this, op, focus);
}

bool Evaluator::test(const Op& op, const Focus& focus) {
  return operations::truth_of(*this, op, focus);
}

}  // namespace hedge::xpath
