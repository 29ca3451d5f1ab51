#include "runtime/xslt/host.h"

#include <algorithm>

#include "runtime/xslt/ordering.h"

namespace hedge::xslt {
namespace {

constexpr std::size_t most_operands = 4;

xpath::FunctionId function_in(Item number) {
  return static_cast<xpath::FunctionId>(number.integer);
}

}  // namespace

bool holds_without_error(Evaluator& evaluator, const xpath::Op& condition,
                         const xpath::Focus& focus) {
  bool holds = false;
  if (!evaluator.attempt([&] { holds = evaluator.test(condition, focus); }) &&
      evaluator.failure().is_limit) {
    evaluator.fail_again();
  }
  return holds;
}

void Host::begin_document(tree::Tree& document) {
  document.rank = Files::first_rank;
  indexes_.forget_document();
  files_.begin_document(document);
}

bool Host::run_extension(Evaluator& evaluator, const xpath::Op& op, const xpath::Focus& focus,
                         xpath::Sink sink) {
  const Value value = compute(evaluator, op, focus);
  return std::ranges::all_of(xpath::items_of(value), sink);
}

Value Host::compute(Evaluator& evaluator, const xpath::Op& op, const xpath::Focus& focus) {
  const auto operation = static_cast<Operation>(op.a);
  evaluator.spend(1);
  if (operation == Operation::attempt)
    return xpath::make_boolean(holds_without_error(evaluator, op[0], focus));
  Value operands[most_operands];
  for (std::uint32_t i = 0; i < op.count; ++i) {
    operands[i] = evaluator.evaluate(op[i], focus);
    const Item first = operands[0];
    // What can have no content is copied whole, and the content is not evaluated.
    if (operation == Operation::copy && (!first.is_node() || first.kind() > tree::Kind::element)) {
      operands[1] = xpath::make_integer(1);
      return make_plan(evaluator, Operation::copy_of, {operands, 2});
    }
  }
  return apply(evaluator, operation, {operands, op.count});
}

Value Host::apply(Evaluator& evaluator, Operation operation, std::span<const Value> operands) {
  const Value& first = operands[0];
  switch (operation) {
    case Operation::checked_name: return checked_name(evaluator, first);
    case Operation::nodes: return build_nodes(evaluator, first, false);
    case Operation::values: return build_nodes(evaluator, first, true);
    case Operation::join: return join_content(evaluator, first, operands[1].text());
    case Operation::item_at: return xpath::items_of(first)[operands[1].integer - 1];
    case Operation::sort: return sort_items(evaluator, first, operands[1]);
    case Operation::group:
      return group_items(evaluator, first, static_cast<Grouping>(operands[1].integer));
    case Operation::split:
      return split_text(evaluator, first.text(), operands[1].text(), operands[2].text());
    case Operation::key: {
      const bool lasts = first.items[1].integer != 0 && files_.is_embedded(*operands[2].document);
      return indexes_.find(evaluator, function_in(first.items[0]), lasts, operands[1], operands[2]);
    }
    case Operation::is_selected:
      return xpath::make_boolean(indexes_.is_selected(evaluator, function_in(first), operands[1]));
    case Operation::fail: evaluator.fail(first.text(), operands[1].text());
    default: return make_plan(evaluator, operation, operands);
  }
}

}  // namespace hedge::xslt
