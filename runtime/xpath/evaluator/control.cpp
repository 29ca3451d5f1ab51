// Literals, the focus, variables, conditions and loops.
#include "runtime/xpath/evaluator/operations.h"

namespace hedge::xpath::operations {
namespace {

Local delayed(Evaluator& evaluator, const Op& let, const Focus& focus) {
  return {{}, focus.locals, let.a, evaluator.new_stamp(), &let[0], &focus};
}

// Calls `f` with the operation's variable bound to each item of its first operand.
template <class F>
bool visit_with_variable(Evaluator& evaluator, const Op& op, const Focus& outer, const F& f) {
  evaluator.check_stack();
  Local local = {{}, outer.locals, op.a};
  const Focus focus = outer.with(&local);
  return stream(evaluator, op[0], outer, [&](Item item) {
    local.value = item;
    local.stamp = evaluator.new_stamp();
    return f(focus);
  });
}

const Op& chosen(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return op[truth_of(evaluator, op[0], focus) ? 1 : 2];
}

}  // namespace

Value evaluate_empty(Evaluator& /*evaluator*/, const Op& /*op*/, const Focus& /*focus*/) {
  return {};
}

Value evaluate_string(Evaluator& evaluator, const Op& op, const Focus& /*focus*/) {
  return make_string(evaluator.program()[Slice{op.a, op.b}]);
}

Value evaluate_number(Evaluator& /*evaluator*/, const Op& op, const Focus& /*focus*/) {
  Item item = make_item(static_cast<Type>(op.mode),
                        static_cast<std::int64_t>(std::uint64_t{op.b} << 32 | op.a));
  item.scale = static_cast<std::uint8_t>(op.flags);
  return item;
}

Value evaluate_focus(Evaluator& evaluator, const Op& op, const Focus& focus) {
  if (op.code == Code::current) {
    if (focus.current == nullptr || focus.current->is_empty()) {
      evaluator.fail("XTDE1360", "there is no current item");
    }
    return *focus.current;
  }
  if (focus.item.is_empty()) refuse_focus(evaluator, focus);
  if (op.code == Code::context) return focus.item;
  return make_integer(
      static_cast<std::int64_t>(op.code == Code::position ? focus.position : focus.size));
}

Value evaluate_local(Evaluator& evaluator, const Op& op, const Focus& focus) {
  Local& local = local_at(focus, op.a);
  if (local.pending != nullptr) {
    const Memory::Mark mark = evaluator.memory().mark();
    local.value = evaluator.evaluate(*local.pending, *local.focus);
    local.pending = nullptr;
    // The variable outlives any loop that this use is in.
    const Type type = local.value.type;
    const bool is_inline = type == Type::boolean || type == Type::node || type == Type::empty;
    if (!is_inline && evaluator.memory().mark() != mark) evaluator.memory().pin();
  }
  return local.value;
}

bool stream_let(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  Local local = delayed(evaluator, op, focus);
  return stream(evaluator, op[1], focus.with(&local), sink);
}

Value evaluate_let(Evaluator& evaluator, const Op& op, const Focus& focus) {
  Local local = delayed(evaluator, op, focus);
  return value_of(evaluator, op[1], focus.with(&local));
}

bool test_let(Evaluator& evaluator, const Op& op, const Focus& focus) {
  Local local = delayed(evaluator, op, focus);
  return truth_of(evaluator, op[1], focus.with(&local));
}

bool stream_for_each(Evaluator& evaluator, const Op& op, const Focus& outer, Sink sink) {
  return visit_with_variable(evaluator, op, outer, [&](const Focus& focus) {
    return stream(evaluator, op[1], focus, sink);
  });
}

bool test_some(Evaluator& evaluator, const Op& op, const Focus& outer) {
  return !visit_with_variable(evaluator, op, outer, [&](const Focus& focus) {
    return !truth_in_loop(evaluator, op[1], focus);
  });
}

bool stream_choose(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  return stream(evaluator, chosen(evaluator, op, focus), focus, sink);
}

Value evaluate_choose(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return value_of(evaluator, chosen(evaluator, op, focus), focus);
}

bool test_choose(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return truth_of(evaluator, chosen(evaluator, op, focus), focus);
}

bool test_all_of(Evaluator& evaluator, const Op& op, const Focus& focus) {
  for (std::uint32_t i = 0; i < op.count; ++i) {
    if (!truth_of(evaluator, op[i], focus)) return false;
  }
  return true;
}

bool test_any_of(Evaluator& evaluator, const Op& op, const Focus& focus) {
  for (std::uint32_t i = 0; i < op.count; ++i) {
    if (truth_of(evaluator, op[i], focus)) return true;
  }
  return false;
}

bool test_negation(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return !truth_of(evaluator, op[0], focus);
}

bool test_truth(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return truth_of(evaluator, op[0], focus);
}

bool test_exists(Evaluator& evaluator, const Op& op, const Focus& focus) {
  return (op[0].flags & gives_nodes) != 0 ? truth_of(evaluator, op[0], focus)
                                          : has_item(evaluator, op[0], focus);
}

bool stream_extension(Evaluator& evaluator, const Op& op, const Focus& focus, Sink sink) {
  evaluator.check_stack();
  evaluator.spend(1);
  return evaluator.host().run_extension(evaluator, op, focus, sink);
}

}  // namespace hedge::xpath::operations
