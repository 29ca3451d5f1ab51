// What the files of the evaluator share. Each operation is written in the way that suits it, as a
// stream, a value or a test, and dispatch.cpp derives the other two ways from that one.
#pragma once

#include <array>

#include "runtime/xpath/evaluator/evaluator.h"
#include "runtime/xpath/items/atomics.h"
#include "runtime/xpath/items/nodes.h"

namespace hedge::xpath::operations {

using Stream = bool(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink);
using Evaluation = Value(Evaluator& evaluator, const Op& op, const Focus& focus);
using Test = bool(Evaluator& evaluator, const Op& op, const Focus& focus);

struct Ways {
  Stream* stream = nullptr;
  Evaluation* evaluation = nullptr;
  Test* test = nullptr;
};
[[gnu::visibility("hidden")]] extern const std::array<Ways, code_count> ways;

inline bool stream(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  return ways[static_cast<unsigned>(op.code)].stream(evaluator, op, focus, sink);
}
inline Value value_of(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return ways[static_cast<unsigned>(op.code)].evaluation(evaluator, op, focus);
}
inline bool truth_of(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return ways[static_cast<unsigned>(op.code)].test(evaluator, op, focus);
}
// For a loop: takes back the memory that the test has used.
inline bool truth_in_loop(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Memory::Mark mark = evaluator.memory().mark();
  const bool truth = truth_of(evaluator, op, focus);
  evaluator.memory().release(mark);
  return truth;
}

// Gathers a sequence, and allocates nothing for a single item.
class Gathered {
 public:
  explicit Gathered(Workspace& workspace) : items_(workspace) {}

  void add(Value value) {
    if (value.is_empty()) return;
    if (first_.is_empty()) {
      first_ = value;
      return;
    }
    if (items_.empty()) items_.add(first_);
    value.type == Type::sequence ? items_.add(value) : items_.push(value);
  }
  Value value() const { return items_.empty() ? first_ : items_.value(); }

 private:
  Value first_;
  Items items_;
};

[[noreturn]] void refuse_focus(Evaluator& evaluator, const Focus& focus);

inline const Item& context_node(Evaluator& evaluator, const Focus& focus) {
  if (!focus.item.is_node()) refuse_focus(evaluator, focus);
  return focus.item;
}

// The first node of a named_child's own step. The others are its twins.
inline tree::NodeIndex first_named(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Item& node = context_node(evaluator, focus);
  return node.extra != 0 ? tree::no_node : node.document->find(node.index(), tree::Symbol{op.a});
}

// As stream(), but with no indirect call for the commonest operands.
template <class F>
bool visit(Evaluator& evaluator, const Op& op, const Focus& focus, const F& f) {
  if (op.code == Code::named_child && op.count == 0) {
    tree::NodeIndex node = first_named(evaluator, op, focus);
    for (; node != tree::no_node; node = focus.item.document->next_twin(node)) {
      evaluator.spend(1);
      if (!f(make_node(*focus.item.document, node))) return false;
    }
    return true;
  }
  return stream(evaluator, op, focus, f);
}

inline bool is_untyped_node(Item item) {
  return item.is_node() && item.extra == 0 && item.document->annotation(item.index()) == 0 &&
         item.document->kind(item.index()) <= tree::Kind::text;
}

inline Value atoms_of(Evaluator& evaluator, Value value) {
  if (is_untyped_node(value)) {
    return make_string(value.document->string_value(value.index()), Type::untyped_atomic);
  }
  return is_atomic(value.type) || value.is_empty() ? value : evaluator.atomize(value);
}

// The atomized value of an operand, the slow way.
Value atoms_of_value(Evaluator& evaluator, const Op& op, const Focus& focus);

// Most operands are the context node, or a path of names that finds at most one node.
inline Value atoms_at(Evaluator& evaluator, const Op& op, const Focus& focus) {
  const Item& origin = focus.item;
  if ((op.code != Code::named_child && op.code != Code::context) || !origin.is_node() ||
      origin.extra != 0 || origin.document->has_annotations()) {
    return atoms_of_value(evaluator, op, focus);
  }
  const tree::Tree& document = *origin.document;
  tree::NodeIndex node = origin.index();
  if (op.code == Code::context) {
    if (document.kind(node) > tree::Kind::text) return atoms_of_value(evaluator, op, focus);
  } else {
    for (const Op* step = &op;; step = &(*step)[0]) {
      node = document.find(node, tree::Symbol{step->a});
      if (node == tree::no_node) return {};
      if (document.next_twin(node) != tree::no_node) return atoms_of_value(evaluator, op, focus);
      if (step->count == 0) break;
    }
  }
  return make_string(document.string_value(node), Type::untyped_atomic);
}

// The node that an operand selects, if that is quick to find and there is at most one.
inline bool find_only_node(const Op& op, const Focus& focus, Item& found) {
  const Item& origin = focus.item;
  if (!origin.is_node() || origin.extra != 0) return false;
  const tree::Tree& document = *origin.document;
  tree::NodeIndex node = origin.index();
  if (op.code == Code::parent) {
    node = document.parent(node);
  } else if (op.code == Code::named_child) {
    for (const Op* step = &op; (node = document.find(node, tree::Symbol{step->a})) != tree::no_node;
         step = &(*step)[0]) {
      if (document.next_twin(node) != tree::no_node) return false;
      if (step->count == 0) break;
    }
  } else {
    return false;
  }
  found = node == tree::no_node ? Item() : make_node(document, node);
  return true;
}

inline Local& local_at(const Focus& focus, std::uint32_t slot) {
  Local* local = focus.locals;
  while (local->slot != slot) local = local->outer;
  return *local;
}

// dispatch.cpp
Evaluation gather;
Test has_item;
bool stream_items(Evaluator& evaluator, Value value, Sink sink);

// axes.cpp
Stream stream_step, stream_named_child, stream_named_below;
Evaluation evaluate_parent, evaluate_named_child, evaluate_root;
Test test_named_child;

// sequences.cpp
Stream stream_sequence, stream_range, stream_map, stream_filter;
Evaluation evaluate_range, evaluate_map, evaluate_document_order, evaluate_set_operation,
    evaluate_item_at, evaluate_count;
Test test_filter, test_map, test_count_is;
// Only the ends of a range and its item next to the value, which decide any comparison with it.
bool stream_range_around(Evaluator& evaluator, const Op& op, const Focus& focus, Item value,
                         Sink sink);

// control.cpp
Stream stream_for_each, stream_let, stream_choose, stream_extension;
Evaluation evaluate_empty, evaluate_string, evaluate_number, evaluate_focus, evaluate_local,
    evaluate_let, evaluate_choose;
Test test_let, test_choose, test_some, test_all_of, test_any_of, test_negation, test_truth,
    test_exists;

// operators.cpp
Test test_general_comparison, test_has_text;
Evaluation evaluate_value_comparison, evaluate_node_comparison, evaluate_arithmetic, evaluate_sign,
    evaluate_convert_1;

// sequence_types.cpp
Evaluation evaluate_atomize, evaluate_treat, evaluate_coerce, evaluate_cast;
Test test_instance_of, test_castable;
bool matches_node(Evaluator& evaluator, Item node, const TypeRecord& type);
// Applies the rules for the arguments of functions.
Value coerce(Evaluator& evaluator, Value value, const TypeRecord& type, std::string_view purpose,
             Role role = Role::argument);

// calls.cpp
Evaluation evaluate_library, evaluate_call, evaluate_closure, evaluate_dynamic_call,
    evaluate_partial_call, evaluate_find_function, evaluate_new_map, evaluate_new_array,
    evaluate_lookup;

// caches.cpp
Evaluation evaluate_global, evaluate_cached, evaluate_cached_for_node;
Stream stream_cached;
Test test_cached, test_cached_by_node, test_cached_by_name;

// indexes.cpp
Stream stream_join;
Evaluation evaluate_index, evaluate_word_index;
Test test_member, test_in_word_list;
// A general comparison for equality of two long sequences of atomic values.
bool share_a_value(Evaluator& evaluator, Value left, Value right);

}  // namespace hedge::xpath::operations
